import sharp from "sharp";
import type { GreyImage } from "../../main/photo/image.ts";
import { blurInPlace } from "../../main/simulator/blur.ts";
import { NORMAL_OF_BYTE, seededBytes } from "../../main/simulator/random.ts";
import { donorSensor } from "../../main/simulator/sensor.ts";
import { edited } from "../challenge/fixtures.ts";

// What a forger can do to a photo with ordinary tools. A pattern is a gain for each pixel, around 1.

/** Beyond this, a gain that was estimated from a scene is an edge and not the sensor. */
const MAX_GAIN_ERROR = 0.05;
/** Above the noise of every donor, so that the filter takes all of it. */
const DENOISER_VARIANCE = 9;

function withLevels(image: GreyImage, levels: Uint8ClampedArray): GreyImage {
  return { width: image.width, height: image.height, data: new Uint8Array(levels.buffer) };
}

function blurredPlane({ width, height }, values, sigmaPx: number): Float32Array {
  const data = new Float32Array(values);
  blurInPlace({ width, height, data }, sigmaPx);
  return data;
}

export function meanPattern(gains: Float32Array[]): Float32Array {
  const mean = new Float32Array(gains[0].length);
  const share = 1 / gains.length;
  for (const gain of gains) {
    for (let i = 0; i < mean.length; i++) mean[i] += share * gain[i];
  }
  return mean;
}

/** The noise of a photo of any scene. */
export async function gainOfPhoto(bytes: Uint8Array): Promise<Float32Array> {
  const { gain } = await donorSensor(bytes);
  for (let i = 0; i < gain.length; i++) if (Math.abs(gain[i] - 1) > MAX_GAIN_ERROR) gain[i] = 1;
  return gain;
}

/** The same from a copy at half size, as a social network would serve it. */
export async function gainOfResizedCopy(path: string): Promise<Float32Array> {
  const { width, height } = await sharp(path).metadata();
  const copy = await sharp(path)
    .resize(width >> 1)
    .jpeg({ quality: 85 })
    .toBuffer();
  const enlarged = sharp(copy).resize(width, height, { fit: "fill" }).extractChannel(1);
  return gainOfPhoto(await enlarged.png({ compressionLevel: 0 }).toBuffer());
}

/** Multiplies a pattern in. A negative strength takes it out. */
export function imprinted(image: GreyImage, pattern: Float32Array, strength: number): GreyImage {
  const { data } = image;
  const levels = new Uint8ClampedArray(data.length);
  for (let i = 0; i < data.length; i++) levels[i] = data[i] * (1 + strength * (pattern[i] - 1));
  return withLevels(image, levels);
}

/** Lee's adaptive Wiener filter, which smooths flat areas and keeps edges. */
export function denoised(image: GreyImage): GreyImage {
  const { data } = image;
  const mean = blurredPlane(image, data, 1.2);
  const variance = new Float32Array(data.length);
  for (let i = 0; i < data.length; i++) variance[i] = (data[i] - mean[i]) * (data[i] - mean[i]);
  blurInPlace({ ...image, data: variance }, 2);
  const levels = new Uint8ClampedArray(data.length);
  for (let i = 0; i < data.length; i++) {
    const kept = variance[i] > DENOISER_VARIANCE ? 1 - DENOISER_VARIANCE / variance[i] : 0;
    levels[i] = mean[i] + kept * (data[i] - mean[i]);
  }
  return withLevels(image, levels);
}

export function blurred(image: GreyImage, sigmaPx: number): GreyImage {
  return withLevels(image, new Uint8ClampedArray(blurredPlane(image, image.data, sigmaPx)));
}

/** Zooms in a little, which moves the forger's own pattern off its pixels. */
export function resampled(image: GreyImage, marginPx: number): Promise<GreyImage> {
  const { width, height } = image;
  const inner = {
    left: marginPx,
    top: marginPx,
    width: width - 2 * marginPx,
    height: height - 2 * marginPx,
  };
  return edited(image, (each) => each.extract(inner).resize(width, height, { fit: "fill" }));
}

/**
 * The challenge as a forger would redraw it after reading the probe off a photo. The reading is not
 * simulated: the forger is given the probe, with an error as large as the probe itself.
 */
export function withRecoveredProbe(screen: GreyImage, seed: string): GreyImage {
  const [across, deviation] = [screen.width >> 1, Math.sqrt(5)];
  const chance = seededBytes(seed)(across * (screen.height >> 1));
  const levels = new Uint8ClampedArray(screen.data.length);
  for (let i = 0; i < levels.length; i++) {
    const cell = (Math.floor(i / screen.width) >> 1) * across + ((i % screen.width) >> 1);
    levels[i] = screen.data[i] + deviation * NORMAL_OF_BYTE[chance[cell]];
  }
  return withLevels(screen, levels);
}

/** `inner` wherever `mask` is bright, and `outer` elsewhere. */
export function pasted(outer: GreyImage, inner: GreyImage, mask: GreyImage): GreyImage {
  const levels = new Uint8ClampedArray(outer.data);
  for (let i = 0; i < levels.length; i++) if (mask.data[i] > 40) levels[i] = inner.data[i];
  return withLevels(outer, levels);
}

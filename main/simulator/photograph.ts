import { crc32 } from "node:zlib";
import sharp from "sharp";
import type { GreyImage } from "../photo/image.ts";
import { projectScreen } from "./optics.ts";
import { NORMAL_OF_BYTE, seededBytes } from "./random.ts";
import type { Sensor } from "./sensor.ts";
import type { Shot } from "./shot.ts";

/** Photon noise grows with the square root of the light. */
const NOISE_SHARE_AT_LEVEL = Float32Array.from({ length: 256 }, (_, level) =>
  Math.sqrt(level / 255),
);

/** Rounds to a grey level, and clips as a sensor does. */
function toLevel(value: number): number {
  return Math.max(0, Math.min(255, (value + 0.5) | 0));
}

function recordRow(light: Float32Array, gain: Float32Array, row: Uint8Array): void {
  for (let x = 0; x < row.length; x++) row[x] = toLevel((light[x] as number) * (gain[x] as number));
}

function recordNoisyRow(
  light: Float32Array,
  gain: Float32Array,
  row: Uint8Array,
  chance: Uint8Array,
  levelsAtWhite: number,
): void {
  for (let x = 0; x < row.length; x++) {
    const level = (light[x] as number) * (gain[x] as number);
    const deviation = levelsAtWhite * (NOISE_SHARE_AT_LEVEL[toLevel(level)] as number);
    row[x] = toLevel(level + deviation * (NORMAL_OF_BYTE[chance[x] as number] as number));
  }
}

/** The photo before JPEG, as the sensor records it. */
export function expose(screen: GreyImage, sensor: Sensor, shot: Shot): GreyImage {
  const { width, height, gain, shotNoise } = sensor;
  const renderRow = projectScreen(screen, sensor, shot);
  // The screen is part of the seed, so that one shot used for two challenges shares no noise.
  const chance =
    shotNoise &&
    seededBytes(`noise:${shotNoise.seed}:${shot.seed}:${crc32(screen.data)}`)(width * height);
  const light = new Float32Array(width);
  const data = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    const [from, to] = [y * width, (y + 1) * width];
    const [rowGain, row] = [gain.subarray(from, to), data.subarray(from, to)];
    renderRow(y, light);
    if (chance) {
      recordNoisyRow(light, rowGain, row, chance.subarray(from, to), shotNoise.levelsAtWhite);
    } else {
      recordRow(light, rowGain, row);
    }
  }
  return { width, height, data };
}

/** A three-channel baseline JPEG, as a phone saves it. */
export async function encodeJpeg(
  { width, height, data }: GreyImage,
  quality: number,
): Promise<Uint8Array> {
  return sharp(data, { raw: { width, height, channels: 1 }, limitInputPixels: false })
    .toColourspace("srgb")
    .jpeg({ quality, optimiseCoding: false })
    .toBuffer();
}

/** A phone's photo of a screen. */
export async function photograph(
  screen: GreyImage,
  sensor: Sensor,
  shot: Shot,
): Promise<Uint8Array> {
  return encodeJpeg(expose(screen, sensor, shot), shot.jpegQuality);
}

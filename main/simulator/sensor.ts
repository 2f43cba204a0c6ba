import { decodePhoto } from "../photo/decode.ts";
import { blurInPlace } from "./blur.ts";
import { NORMAL_OF_BYTE, type Seed, seededBytes } from "./random.ts";

export interface Sensor {
  readonly width: number;
  readonly height: number;
  /** What each pixel multiplies its light by. */
  readonly gain: Float32Array;
  /** Noise that is new in every photo, or null if `gain` already holds a real photo's. */
  readonly shotNoise: { readonly seed: Seed; readonly levelsAtWhite: number } | null;
}

export interface SyntheticSensorOptions {
  readonly seed: Seed;
  readonly width: number;
  readonly height: number;
  /** The standard deviation of the pixels' gain: 0.01 is 1 %. */
  readonly strength?: number;
  /** A pattern that every sensor with this seed shares, as if the phone's software added it. */
  readonly commonPattern?: { readonly seed: Seed; readonly strength: number };
}

/** A clear pattern that still lies under the shot noise, as a real one does. */
const DEFAULT_STRENGTH = 0.008;
const SHOT_NOISE_LEVELS = 2.5;
/** Wide enough to leave the noise whole, and narrow enough to follow the donor's shading. */
const DONOR_BLUR_PX = 3;

function addPattern(gain: Float32Array, seed: string, strength: number): void {
  const bytes = seededBytes(seed)(gain.length);
  for (let i = 0; i < gain.length; i++) {
    gain[i] = (gain[i] as number) + strength * (NORMAL_OF_BYTE[bytes[i] as number] as number);
  }
}

/** A sensor with a fixed pattern, and fresh shot noise in each photo. */
export function syntheticSensor(options: SyntheticSensorOptions): Sensor {
  const { seed, width, height, strength = DEFAULT_STRENGTH, commonPattern } = options;
  const gain = new Float32Array(width * height).fill(1);
  addPattern(gain, `sensor:${seed}`, strength);
  if (commonPattern) addPattern(gain, `common:${commonPattern.seed}`, commonPattern.strength);
  return { width, height, gain, shotNoise: { seed, levelsAtWhite: SHOT_NOISE_LEVELS } };
}

/**
 * A real camera's pattern and shot noise: a featureless photo divided by its own blur. Use each
 * donor for one photo of a trial. Two photos from one donor share their shot noise too.
 */
export async function donorSensor(photoBytes: Uint8Array): Promise<Sensor> {
  const decoded = await decodePhoto(photoBytes);
  if (!decoded.ok) throw new Error(`The donor is no usable photo: ${decoded.problem}`);
  const { width, height, data } = decoded.photo;
  const gain = new Float32Array(data);
  blurInPlace({ width, height, data: gain }, DONOR_BLUR_PX);
  for (let i = 0; i < gain.length; i++) {
    const shading = gain[i] as number;
    gain[i] = shading >= 1 ? (data[i] as number) / shading : 1;
  }
  return { width, height, gain, shotNoise: null };
}

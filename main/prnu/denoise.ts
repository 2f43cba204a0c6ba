import { kernels, reserve } from "./kernels.ts";
import { TILE } from "./layout.ts";

// A two-level wavelet Wiener filter (Mıhçak et al., 1999) on four tiles at once.

/** Pixels around a tile that the filter reads, so that it needs no padding of its own. */
export const MARGIN = 19;
/** A tile and its margins, rounded up for `gather`. */
export const INPUT_SIDE = 168;
export const VECTOR_BYTES = 16;
export const PLANE_ROW_BYTES = INPUT_SIDE * VECTOR_BYTES;

/** Details well above this variance are taken for the scene's. Chosen on the tuning phones. */
const NOISE_VARIANCE = 10;
/** JPEG rings around clipped areas, so they begin a little below 255. */
const CLIPPED_LEVEL = 253;
/** Synthesis starts this many samples into what was analysed. */
const SKIPPED = 6;

const ROW = PLANE_ROW_BYTES;
const HALF_ROW = ROW / 2;
const FINE_SIDE = (TILE + 2 * MARGIN - SKIPPED) / 2;
const COARSE_SIDE = (FINE_SIDE - SKIPPED) / 2;
const KEPT_SIDE = 2 * COARSE_SIDE - SKIPPED;

/** Where the caller puts the pixels. */
export const INPUT: number = reserve(INPUT_SIDE * ROW);
const between = reserve(INPUT_SIDE * ROW);

/** The four quarters of one level, lying in one plane. */
interface Level {
  readonly low: number;
  readonly details: readonly [number, number, number];
}

function level(address: number, side: number): Level {
  const below = address + side * ROW;
  return { low: address, details: [below, address + HALF_ROW, below + HALF_ROW] };
}

function inset({ low, details }: Level, samples: number): Level {
  const by = samples * (ROW + VECTOR_BYTES);
  return { low: low + by, details: [details[0] + by, details[1] + by, details[2] + by] };
}

// The fine level overwrites the pixels, which keeps all planes in the processor's cache.
const fine = level(INPUT, FINE_SIDE);
const fineKept = inset(fine, SKIPPED);
const coarse = level(reserve(2 * COARSE_SIDE * ROW), COARSE_SIDE);

/** Where the noise of the tiles is after `denoise`. */
export const OUTPUT: number = INPUT + ROW + VECTOR_BYTES;

function analyse(source: number, { low, details }: Level, side: number): void {
  kernels.analyse(source, between, between + HALF_ROW, ROW, side, 2 * side + SKIPPED, false);
  kernels.analyse(between, low, details[0], ROW, side, side, true);
  kernels.analyse(between + HALF_ROW, details[1], details[2], ROW, side, side, true);
}

function shrink(planes: readonly number[], low: number, side: number, gain: number): void {
  for (const plane of planes) {
    kernels.shrink(plane, low, between, ROW, side, NOISE_VARIANCE, gain * CLIPPED_LEVEL);
  }
}

function synthesise({ low, details }: Level, side: number, target: number): void {
  const pairs = side - SKIPPED / 2;
  kernels.synthesise(low, details[0], between, ROW, side, pairs, true);
  kernels.synthesise(details[1], details[2], between + HALF_ROW, ROW, side, pairs, true);
  kernels.synthesise(between, between + HALF_ROW, target, ROW, pairs, 2 * pairs, false);
}

/** The finer part of what two levels leave. Recent iPhones keep much of their pattern there. */
const coarsest = reserve(COARSE_SIDE * ROW);

/** Takes the scene out of the four tiles at INPUT, and leaves their noise at OUTPUT. */
export function denoise(): void {
  analyse(INPUT, fine, FINE_SIDE);
  analyse(fine.low, coarse, COARSE_SIDE);
  kernels.sharpen(coarse.low, coarsest, ROW, COARSE_SIDE);
  // Each level doubles the brightness.
  shrink(fineKept.details, fineKept.low, KEPT_SIDE, 2);
  shrink([...coarse.details, coarsest], coarse.low, COARSE_SIDE, 4);
  synthesise({ low: coarsest, details: coarse.details }, COARSE_SIDE, fineKept.low);
  synthesise(fineKept, KEPT_SIDE, INPUT);
}

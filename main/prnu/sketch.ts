import { crc32 } from "node:zlib";
import { BANDS } from "./layout.ts";
import { type PackedTiles, packTiles } from "./packing.ts";
import type { Pattern } from "./pattern.ts";
import { product, tilesByWorth } from "./score.ts";

/** About 100,000 values: enough to find a photo that was one of several averaged by a forger. */
const SKETCH_TILES = 12;
/** A phone's enrolment photos and its latest others. They take 0.43 MB of the fingerprint's 4. */
export const MAX_SKETCHES = 16;

/**
 * A few tiles of one photo's noise, from which no picture can be made. The tiles are among the best,
 * and depend on `secret`, so that a forger who holds the photo does not know which to spare.
 */
export function sketchOf(photo: Pattern, priors: Float32Array, secret: Uint8Array): PackedTiles {
  const ranked = tilesByWorth(product(priors, photo.weights));
  const best = ranked.slice(0, Math.max(SKETCH_TILES, priors.length / BANDS / 4));
  const key = crc32(secret);
  const rank = (tile: number): number => Math.imul(tile + 1, key | 1) >>> 0;
  const tiles = best.sort((a, b) => rank(a) - rank(b)).slice(0, SKETCH_TILES);
  return packTiles([photo], tiles);
}

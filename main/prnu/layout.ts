import type { FrameSize, Residual } from "./types.ts";

// Residuals and fingerprints are cut into tiles, and each tile's spectrum into bands. One band of
// one tile is a cell. Stored fingerprints depend on everything in this file.

export const TILE = 128;
export const BANDS = 8;
/** Pairs of frequencies, (u, v) and (u, -v), in a band. A pair is four values. */
export const BAND_PAIRS = 272;
export const CELL_VALUES = 4 * BAND_PAIRS;
export const TILE_VALUES = BANDS * CELL_VALUES;
/** The deviation of a cell's bytes. It leaves room for four deviations. */
export const UNIT = 32;
/** The most that fit in a 4 MB fingerprint: a whole frame of up to 13.1 megapixels. */
export const MAX_TILES = 800;

/** The wavelet filter leaves next to nothing below this frequency, in cycles per tile. */
const LOWEST_FREQUENCY = 6;
/** JPEG blocks, colour filters and the Pixel's 16-pixel pattern all sit on multiples of this. */
const PERIODIC_FREQUENCY = TILE / 16;

export interface Frequency {
  readonly u: number;
  readonly v: number;
}

function listFrequencies(): Frequency[] {
  const kept: Frequency[] = [];
  // The axes hold row and column noise, which all sensors of a model share.
  for (let v = 1; v < TILE / 2; v++) {
    for (let u = 1; u < TILE / 2; u++) {
      const periodic = u % PERIODIC_FREQUENCY === 0 && v % PERIODIC_FREQUENCY === 0;
      if (!periodic && u * u + v * v >= LOWEST_FREQUENCY ** 2) kept.push({ u, v });
    }
  }
  kept.sort((a, b) => a.u * a.u + a.v * a.v - b.u * b.u - b.v * b.v || a.v - b.v);
  return kept.slice(0, BANDS * BAND_PAIRS);
}

/** Lowest first. They end at 0.43 cycles a pixel; phones leave little of the sensor above that. */
export const FREQUENCIES: readonly Frequency[] = listFrequencies();

/** Tiles lie around the frame's centre, so that a turned frame has the same ones. */
export interface TileGrid {
  readonly columns: number;
  readonly rows: number;
  readonly tiles: number;
  readonly left: number;
  readonly top: number;
}

export function tileGrid({ width, height }: FrameSize): TileGrid {
  let columns = Math.min(Math.floor(width / TILE), MAX_TILES);
  let rows = Math.min(Math.floor(height / TILE), MAX_TILES);
  while (columns * rows > MAX_TILES) {
    if (rows === 1 || (columns > 1 && columns * height > rows * width)) columns--;
    else rows--;
  }
  const left = Math.floor((width - columns * TILE) / 2);
  const top = Math.floor((height - rows * TILE) / 2);
  return { columns, rows, tiles: columns * rows, left, top };
}

/** Where a tile lies in the photo as its file stores it. */
export function tileCentre(
  { columns, left, top }: TileGrid,
  tile: number,
  { height, upright }: Pick<Residual, "height" | "upright">,
): { x: number; y: number } {
  const x = left + ((tile % columns) + 0.5) * TILE;
  const y = top + (Math.floor(tile / columns) + 0.5) * TILE;
  return upright ? { x: height - y, y: x } : { x, y };
}

export function frameSize({ width, height }: FrameSize): FrameSize {
  return { width: Math.max(width, height), height: Math.min(width, height) };
}

export function sameSize(a: FrameSize, b: FrameSize): boolean {
  return a.width === b.width && a.height === b.height;
}

import { OUTPUT, PLANE_ROW_BYTES, VECTOR_BYTES } from "./denoise.ts";
import { bytes, floats, kernels, reserve, signedBytes, words } from "./kernels.ts";
import { BAND_PAIRS, BANDS, CELL_VALUES, FREQUENCIES, TILE, TILE_VALUES, UNIT } from "./layout.ts";
import type { FrameSize } from "./types.ts";

/** Moiré and the panel's grid are narrow peaks. One of this many times the typical power is halved. */
const PEAK = 3;

const COMPLEX_BYTES = 2 * VECTOR_BYTES;
const ENTRY_WORDS = 3;
/** Horizontal frequencies that are kept, and one more as their neighbour. */
const COLUMNS = Math.max(...FREQUENCIES.map(({ u }) => u)) + 2;
/** One vector longer than needed: rows a power of two apart would fight over the cache. */
const COLUMN_BYTES = (TILE + 1) * COMPLEX_BYTES;

const twiddles = reserve(TILE * 4);
const order = reserve(TILE);
const oneRow = reserve(TILE * COMPLEX_BYTES);
/** The rows' transforms, and then the local power. */
const halfway = reserve(COLUMNS * COLUMN_BYTES);
const spectrum = reserve(COLUMNS * COLUMN_BYTES);
const table = reserve(2 * FREQUENCIES.length * ENTRY_WORDS * 4);
const scratch = reserve(2 * BAND_PAIRS * COMPLEX_BYTES);
const cells = reserve(4 * TILE_VALUES);
const deviations = reserve(BANDS * VECTOR_BYTES);

for (let k = 0; k < TILE / 2; k++) {
  const angle = (2 * Math.PI * k) / TILE;
  floats.set([Math.cos(angle), -Math.sin(angle)], twiddles / 4 + 2 * k);
}
for (let n = 1; n < TILE; n++) {
  bytes[order + n] = ((bytes[order + (n >> 1)] as number) >> 1) | (n & 1 ? TILE / 2 : 0);
}

/** Measures phases from the point about which a frame of this size turns its tiles. */
export function centrePhases({ width, height }: FrameSize): void {
  const centreX = (TILE - 1 + (width % 2)) / 2;
  const centreY = (TILE - 1 + (height % 2)) / 2;
  let entry = table / 4;
  for (const { u, v: magnitude } of FREQUENCIES) {
    for (const v of [magnitude, -magnitude]) {
      const angle = (2 * Math.PI * (u * centreX + v * centreY)) / TILE;
      words[entry] = u * COLUMN_BYTES + ((v + TILE) % TILE) * COMPLEX_BYTES;
      floats[entry + 1] = Math.cos(angle);
      floats[entry + 2] = Math.sin(angle);
      entry += ENTRY_WORDS;
    }
  }
}

/** Turns the four tiles that `denoise` left into cells. */
export function flattenSpectra(): void {
  for (let y = 0; y < TILE; y += 2) {
    const row = OUTPUT + y * PLANE_ROW_BYTES;
    kernels.fft(row, row + PLANE_ROW_BYTES, VECTOR_BYTES, oneRow, TILE, twiddles, order);
    kernels.splitRows(oneRow, TILE, COLUMNS, halfway + y * COMPLEX_BYTES, COLUMN_BYTES);
  }
  for (let at = 0; at < COLUMNS * COLUMN_BYTES; at += COLUMN_BYTES) {
    const column = halfway + at;
    kernels.fft(column, column + VECTOR_BYTES, COMPLEX_BYTES, spectrum + at, TILE, twiddles, order);
  }
  // Vertical frequencies wrap around: 0 is also the neighbour above -1.
  for (let at = spectrum; at < spectrum + COLUMNS * COLUMN_BYTES; at += COLUMN_BYTES) {
    bytes.copyWithin(at + TILE * COMPLEX_BYTES, at, at + COMPLEX_BYTES);
  }
  kernels.localPower(spectrum, halfway, COLUMN_BYTES, TILE + 1, COLUMNS);
  for (let band = 0; band < BANDS; band++) {
    kernels.flattenBand(
      spectrum,
      halfway,
      table + band * 2 * BAND_PAIRS * ENTRY_WORDS * 4,
      BAND_PAIRS,
      PEAK,
      UNIT,
      scratch,
      cells + band * CELL_VALUES,
      TILE_VALUES,
      deviations + band * VECTOR_BYTES,
    );
  }
}

/** A view of one lane's cells, valid until the next `flattenSpectra`. */
export function laneCells(lane: number): Int8Array {
  return signedBytes.subarray(cells + lane * TILE_VALUES, cells + (lane + 1) * TILE_VALUES);
}

/** The deviation that a cell had before it was scaled, in grey levels. */
export function laneDeviation(lane: number, band: number): number {
  // The transform multiplies white noise by TILE, and `splitRows` by 2.
  return (floats[deviations / 4 + 4 * band + lane] as number) / (2 * TILE);
}

import type { Photo } from "../photo/image.ts";
import { denoise, INPUT, INPUT_SIDE, MARGIN, PLANE_ROW_BYTES, VECTOR_BYTES } from "./denoise.ts";
import { bytes, kernels, reserve } from "./kernels.ts";
import { BANDS, frameSize, TILE, TILE_VALUES, tileGrid } from "./layout.ts";
import { type SharedResidual, sharedResidual } from "./shared-residual.ts";
import { centrePhases, flattenSpectra, laneCells, laneDeviation } from "./spectrum.ts";
import type { Residual } from "./types.ts";

const LANES = 4;
/** Tiles copied into kernel memory at once. Most frames need one copy for each row of tiles. */
const STRIP_TILES = 32;
const STRIP_ROW_BYTES = (STRIP_TILES - 1) * TILE + INPUT_SIDE;
const strip = reserve(INPUT_SIDE * STRIP_ROW_BYTES);

/** What the filter leaves in each band of an ordinary phone photo, in grey levels. */
const TYPICAL_DEVIATIONS = [0.5, 0.72, 0.68, 0.64, 0.58, 0.52, 0.47, 0.42];
/** Below this a cell holds only rounding error, which is the same in every blank photo. */
const BLANK_DEVIATION = 0.02;

/**
 * The filter leaves little where a tile is dark, clipped, smoothed flat or full of detail, so what
 * is left measures the cell's worth. The exponent was chosen on the tuning phones.
 */
function cellWeight(deviation: number, band: number): number {
  if (deviation < BLANK_DEVIATION) return 0;
  return (deviation / (TYPICAL_DEVIATIONS[band] as number)) ** 0.75;
}

function reflect(at: number, size: number): number {
  if (at < 0) return -at;
  return at < size ? at : 2 * size - 2 - at;
}

/** Copies `columns` by INPUT_SIDE pixels into the strip, mirroring them at the photo's edges. */
function copyStrip(
  { width, height, data }: Photo,
  left: number,
  top: number,
  columns: number,
): void {
  const from = Math.max(left, 0);
  const to = Math.min(left + columns, width);
  for (let y = 0; y < INPUT_SIDE; y++) {
    const row = reflect(top + y, height) * width;
    const target = strip + y * STRIP_ROW_BYTES - left;
    bytes.set(data.subarray(row + from, row + to), target + from);
    for (let x = left; x < from; x++) bytes[target + x] = data[row - x] as number;
    for (let x = to; x < left + columns; x++) {
      bytes[target + x] = data[row + reflect(x, width)] as number;
    }
  }
}

/** Loads four tiles of the strip, giving those of an upright photo a quarter turn to the left. */
function loadTiles(first: number, upright: boolean): void {
  const source = strip + first * TILE;
  const [target, column, row] = upright
    ? [INPUT + (INPUT_SIDE - 1) * PLANE_ROW_BYTES, -PLANE_ROW_BYTES, VECTOR_BYTES]
    : [INPUT, VECTOR_BYTES, PLANE_ROW_BYTES];
  kernels.gather(source, STRIP_ROW_BYTES, TILE, INPUT_SIDE, target, column, row);
}

/** Fills in rows of tiles until none is left. The residual is whole once every caller has returned. */
export function fillResidual(photo: Photo, { residual, nextRow }: SharedResidual): void {
  const { data, weights, upright } = residual;
  const size = frameSize(photo);
  const grid = tileGrid(size);
  centrePhases(size);

  // From here on, rows and columns are the stored photo's.
  const [columns, rows] = upright ? [grid.rows, grid.columns] : [grid.columns, grid.rows];
  const top = (upright ? grid.left : grid.top) - MARGIN;
  const left = upright
    ? photo.width - grid.top - columns * TILE - (INPUT_SIDE - TILE - MARGIN)
    : grid.left - MARGIN;

  for (let row = Atomics.add(nextRow, 0, 1); row < rows; row = Atomics.add(nextRow, 0, 1)) {
    for (let column = 0; column < columns; column += LANES) {
      if (column % STRIP_TILES === 0) {
        const stripColumns = (Math.min(STRIP_TILES, columns - column) - 1) * TILE + INPUT_SIDE;
        copyStrip(photo, left + column * TILE, top + row * TILE, stripColumns);
      }
      loadTiles(column % STRIP_TILES, upright);
      denoise();
      flattenSpectra();
      for (let lane = 0; lane < Math.min(LANES, columns - column); lane++) {
        const x = column + lane;
        const tile = upright ? (columns - 1 - x) * rows + row : row * columns + x;
        data.set(laneCells(lane), tile * TILE_VALUES);
        for (let band = 0; band < BANDS; band++) {
          weights[tile * BANDS + band] = cellWeight(laneDeviation(lane, band), band);
        }
      }
    }
  }
}

/**
 * The photo's noise in sensor orientation, up to a half turn. Its arrays are shared memory, so
 * that it passes between threads without a copy.
 */
export function extractResidual(photo: Photo): Residual {
  const shared = sharedResidual(photo);
  fillResidual(photo, shared);
  return shared.residual;
}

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
/** Unused lanes read up to three tiles beyond a row's end. */
const strip = reserve(INPUT_SIDE * STRIP_ROW_BYTES + (LANES - 1) * TILE);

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

/** The middle row first, then those beside it: they are the likeliest to be wanted. */
function fromMiddle(turn: number, rows: number): number {
  return ((rows - 1) >> 1) + (turn & 1 ? (turn + 1) >> 1 : -(turn >> 1));
}

/** Fills in rows of tiles until none is left. The residual is ready once every caller has returned. */
export function fillResidual(photo: Photo, { residual, nextRow, unwanted }: SharedResidual): void {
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

  function fillRow(row: number): void {
    const tileAt = (x: number): number =>
      upright ? (columns - 1 - x) * rows + row : row * columns + x;
    const isWanted = (x: number): boolean => Atomics.load(unwanted, tileAt(x)) === 0;
    let end = columns;
    while (end > 0 && !isWanted(end - 1)) end--;
    let [stripStart, stripEnd] = [0, 0];
    for (let column = 0; column < end; column += LANES) {
      while (column < end && !isWanted(column)) column++;
      const lanes = Math.min(LANES, end - column);
      if (lanes === 0) break;
      if (column + lanes > stripEnd) {
        [stripStart, stripEnd] = [column, Math.min(end, column + STRIP_TILES)];
        const stripColumns = (stripEnd - stripStart - 1) * TILE + INPUT_SIDE;
        copyStrip(photo, left + column * TILE, top + row * TILE, stripColumns);
      }
      loadTiles(column - stripStart, upright);
      denoise();
      flattenSpectra();
      for (let lane = 0; lane < lanes; lane++) {
        const tile = tileAt(column + lane);
        data.set(laneCells(lane), tile * TILE_VALUES);
        for (let band = 0; band < BANDS; band++) {
          weights[tile * BANDS + band] = cellWeight(laneDeviation(lane, band), band);
        }
      }
    }
  }

  for (let turn = Atomics.add(nextRow, 0, 1); turn < rows; turn = Atomics.add(nextRow, 0, 1)) {
    fillRow(fromMiddle(turn, rows));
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

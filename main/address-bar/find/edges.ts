import { type Band, changes, peakPlace, rowMeans, straightBand, unroll } from "./band.ts";
import { type Line, MAX_SLOPE } from "./lines.ts";
import type { View } from "./view.ts";

const ROWS_PER_SIZE = 7;
const ROWS = 49;
const MIDDLE_ROW = (ROWS - 1) / 2;
const PIECES = 6;
const PIECE_COLUMNS = 8;
/** Over this length a bent line is still straight. */
const MAX_LENGTH_SIZES = 14;
/** In grey levels across two rows. A field may differ from its toolbar by five, and be blurred. */
const MIN_EDGE = 1.5;
/** A field's height, in sizes of its text. Blur swells the text. */
const MIN_HEIGHT_SIZES = 2;
const MAX_HEIGHT_SIZES = 6;
/** The text is no further from the middle, in heights of the field. */
const MAX_OFF_CENTRE = 0.16;
/** The innermost pair may be a selection's, or a chip's. */
const MAX_PAIRS = 3;

/** Two level edges with a line of text between them. */
export interface EdgePair {
  readonly band: Band;
  /** The change in grey level on the way out through each. */
  readonly top: number;
  readonly bottom: number;
}

/** The rows by which each piece is lower than the one before, when their edges line up best. */
function bestShear(pieces: readonly Float32Array[], maxShear: number): number {
  // The root keeps the text's own strong edges from outvoting the field's.
  const edges = pieces.map((piece) => changes(piece).map((v) => v / Math.sqrt(Math.abs(v) + 1)));
  let [best, highest] = [0, 0];
  for (let shear = -maxShear; shear <= maxShear; shear += maxShear / 12) {
    let energy = 0;
    for (let row = 0; row < ROWS; row++) {
      let sum = 0;
      for (let i = 0; i < PIECES; i++) {
        sum += (edges[i] as Float32Array)[Math.round(row + shear * (i - (PIECES - 1) / 2))] ?? 0;
      }
      energy += sum * sum;
    }
    if (energy > highest) [best, highest] = [shear, energy];
  }
  return best;
}

/** The rows, from the text outwards, at which the tone changes most. */
function edgeRows(change: Float32Array, direction: 1 | -1): number[] {
  const rows: number[] = [];
  const first = MIDDLE_ROW + direction * Math.round(0.8 * ROWS_PER_SIZE);
  for (let row = first; row > 1 && row < ROWS - 2; row += direction) {
    const [before = 0, here = 0, after = 0] = change.subarray(row - 1, row + 2);
    const sign = Math.sign(here);
    if (sign * here >= MIN_EDGE && sign * (here - before) >= 0 && sign * (here - after) > 0) {
      rows.push(row);
    }
  }
  return rows;
}

/** The pairs of edges that could be those of a field around the line, the innermost first. */
export function edgePairs(view: View, line: Line): EdgePair[] {
  const { size } = line;
  const length = Math.min(line.right - line.left, MAX_LENGTH_SIZES * size);
  const left = (line.left + line.right - length) / 2;
  const columns = PIECES * PIECE_COLUMNS;
  const grid = { from: left, stepPx: length / columns, columns, rows: ROWS };
  const around = (slope: number, y: number, height: number): Band =>
    straightBand(view, { left, right: left + length, y, slope }, height);
  const unrollAt = (slope: number): ReturnType<typeof unroll> =>
    unroll(around(slope, line.y, size), { ...grid, rowsPerHeight: ROWS_PER_SIZE });

  const level = unrollAt(0);
  const pieces = Array.from({ length: PIECES }, (_, i) =>
    rowMeans(level, i * PIECE_COLUMNS, (i + 1) * PIECE_COLUMNS),
  );
  const rowPx = size / ROWS_PER_SIZE;
  const shearPerSlope = length / PIECES / rowPx;
  const slope = bestShear(pieces, MAX_SLOPE * shearPerSlope) / shearPerSlope;

  // The middle half of each row's samples leaves out the tails of letters.
  const { data } = unrollAt(slope);
  const tones = Float32Array.from({ length: ROWS }, (_, row) => {
    const sorted = data.subarray(row * columns, (row + 1) * columns).sort();
    return sorted.subarray(columns / 4, -columns / 4).reduce((a, b) => a + b) / (columns / 2);
  });
  const change = changes(tones);
  const pairs: EdgePair[] = [];
  for (const upper of edgeRows(change, -1)) {
    for (const lower of edgeRows(change, 1)) {
      const [from, to] = [peakPlace(change, upper), peakPlace(change, lower)];
      const height = (to - from) * rowPx;
      const offset = ((from + to) / 2 - MIDDLE_ROW) * rowPx;
      const [top, bottom] = [-(change[upper] as number), change[lower] as number];
      if (height < MIN_HEIGHT_SIZES * size || height > MAX_HEIGHT_SIZES * size) continue;
      if (Math.abs(offset) > MAX_OFF_CENTRE * height) continue;
      pairs.push({ band: around(slope, line.y + offset, height), top, bottom });
    }
  }
  // A field has the same surroundings on both sides. Other pairs are strips between two things.
  const rank = ({ band, top, bottom }: EdgePair): number =>
    band.height(left) * (top * bottom > 0 ? 1 : 3);
  return pairs.sort((a, b) => rank(a) - rank(b)).slice(0, MAX_PAIRS);
}

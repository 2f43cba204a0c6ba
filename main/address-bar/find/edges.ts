import type { Plane } from "../ocr/plane.ts";
import { type Band, changes, peakPlace, rowMeans, straightBand, unroll } from "./band.ts";
import { type Line, MAX_SLOPE } from "./lines.ts";
import type { View } from "./view.ts";

const ROWS_PER_SIZE = 7;
const ROWS = 49;
const MIDDLE_ROW = (ROWS - 1) / 2;
const PIECES = 6;
const PIECE_COLUMNS = 8;
const COLUMNS = PIECES * PIECE_COLUMNS;
/** Over this length a bent line is still straight. */
const MAX_LENGTH_SIZES = 14;
/** In grey levels across two rows. A field may differ from its toolbar by five, and be blurred. */
const MIN_EDGE = 1.5;
/** A field's height, in sizes of its text. Blur swells the text. */
const MIN_HEIGHT_SIZES = 2;
const MAX_HEIGHT_SIZES = 6;
/** The text is no further from the middle, in heights of the field. */
const MAX_OFF_CENTRE = 0.16;
/** In grey levels: what noise gives, and what blur brings in from strong edges at most. */
const MIN_UNEVEN = 3;
const MAX_UNEVEN = 16;
/** The innermost pair may be a selection's, or a chip's. */
const MAX_PAIRS = 3;

/** Two level edges with a line of text between them. */
export interface EdgePair {
  readonly band: Band;
  /** The change in grey level on the way out through each. */
  readonly top: number;
  readonly bottom: number;
}

function lengthOf({ left, right, size }: Line): number {
  return Math.min(right - left, MAX_LENGTH_SIZES * size);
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

/** Whether the tone above the text is that below it, which is not so across another edge. */
function isEven(tones: Float32Array, upper: number, lower: number, edges: number): boolean {
  const inset = Math.round((lower - upper) / 8);
  const difference = (tones[upper + inset] as number) - (tones[lower - inset] as number);
  return Math.abs(difference) <= Math.min(MAX_UNEVEN, MIN_UNEVEN + edges / 3);
}

/** The middle of the line and what lies above and below it, levelled for that slope. */
function surroundings(view: View, line: Line, slope: number): Plane {
  const length = lengthOf(line);
  return unroll(straightBand(view, { ...line, slope }, line.size), {
    from: (line.left + line.right - length) / 2,
    stepPx: length / COLUMNS,
    columns: COLUMNS,
    rows: ROWS,
    rowsPerHeight: ROWS_PER_SIZE,
  });
}

/** By the edges around the line, if it is too short for its letters to tell. */
export function slopeOf(view: View, line: Line): number {
  if (line.right - line.left > 2 * MAX_LENGTH_SIZES * line.size) return line.slope;
  const level = surroundings(view, line, 0);
  const pieces = Array.from({ length: PIECES }, (_, i) =>
    rowMeans(level, i * PIECE_COLUMNS, (i + 1) * PIECE_COLUMNS),
  );
  const shearPerSlope = (lengthOf(line) * ROWS_PER_SIZE) / (PIECES * line.size);
  return bestShear(pieces, MAX_SLOPE * shearPerSlope) / shearPerSlope;
}

/** The pairs of edges that could be those of a field around the line, the innermost first. */
export function edgePairs(view: View, line: Line): EdgePair[] {
  const { size, left } = line;
  const slope = slopeOf(view, line);
  const rowPx = size / ROWS_PER_SIZE;
  // The middle half of each row's samples leaves out the tails of letters.
  const { data } = surroundings(view, line, slope);
  const tones = Float32Array.from({ length: ROWS }, (_, row) => {
    const sorted = data.subarray(row * COLUMNS, (row + 1) * COLUMNS).sort();
    return sorted.subarray(COLUMNS / 4, -COLUMNS / 4).reduce((a, b) => a + b) / (COLUMNS / 2);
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
      if (!isEven(tones, upper, lower, Math.abs(top) + Math.abs(bottom))) continue;
      pairs.push({
        band: straightBand(view, { ...line, slope, y: line.y + offset }, height),
        top,
        bottom,
      });
    }
  }
  // A field has the same surroundings on both sides. Other pairs are strips between two things.
  const rank = ({ band, top, bottom }: EdgePair): number =>
    band.height(left) * (top * bottom > 0 ? 1 : 3);
  return pairs.sort((a, b) => rank(a) - rank(b)).slice(0, MAX_PAIRS);
}

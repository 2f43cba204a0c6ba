import { type Plane, quantile } from "../ocr/plane.ts";
import { changes, rowMeans, straightBand, unroll } from "./band.ts";
import { type Line, MAX_SLOPE } from "./lines.ts";
import type { View } from "./view.ts";

export const ROWS_PER_SIZE = 7;
export const ROWS = 49;
export const MIDDLE_ROW = (ROWS - 1) / 2;
const MIN_TEXT_OVER_GROUND = 3.5;
const SHEAR_STEPS = 12;
const PIECES = 6;
const PIECE_COLUMNS = 8;
const COLUMNS = PIECES * PIECE_COLUMNS;
/** Over this length a bent line is still straight. */
const MAX_LENGTH_SIZES = 14;

function lengthOf({ left, right, size }: Line): number {
  return Math.min(right - left, MAX_LENGTH_SIZES * size);
}

/** The rows by which each piece is lower than the one before, when their edges line up best. */
function bestShear(pieces: readonly Float32Array[], maxShear: number): number {
  // The root keeps the text's own strong edges from outvoting the field's.
  const edges = pieces.map((piece) => changes(piece).map((v) => v / Math.sqrt(Math.abs(v) + 1)));
  const trials = Array.from({ length: 2 * SHEAR_STEPS + 1 }, (_, step) => {
    const shear = maxShear * (step / SHEAR_STEPS - 1);
    let energy = 0;
    for (let row = 0; row < ROWS; row++) {
      let sum = 0;
      for (let i = 0; i < PIECES; i++) {
        sum += (edges[i] as Float32Array)[Math.round(row + shear * (i - (PIECES - 1) / 2))] ?? 0;
      }
      energy += sum * sum;
    }
    return { shear, energy };
  });
  // Shifts are whole rows, so neighbouring shears tie.
  const highest = Math.max(...trials.map(({ energy }) => energy));
  const best = trials.filter(({ energy }) => energy === highest);
  return best.reduce((sum, { shear }) => sum + shear / best.length, 0);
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
function slopeOf(view: View, line: Line): number {
  if (line.right - line.left > 2 * MAX_LENGTH_SIZES * line.size) return line.slope;
  const level = surroundings(view, line, 0);
  const pieces = Array.from({ length: PIECES }, (_, i) =>
    rowMeans(level, i * PIECE_COLUMNS, (i + 1) * PIECE_COLUMNS),
  );
  const shearPerSlope = (lengthOf(line) * ROWS_PER_SIZE) / (PIECES * line.size);
  return bestShear(pieces, MAX_SLOPE * shearPerSlope) / shearPerSlope;
}

/** What lies above and below a line of text, row by row. */
export interface Profile {
  /** The line, with its slope measured again. */
  readonly line: Line;
  /** Without the tails of letters. */
  readonly tones: Float32Array;
  /** The mean change from sample to sample, in each row and on bare ground. */
  readonly roughness: Float32Array;
  readonly groundRoughness: number;
}

/** Null where the ground is nearly as rough as the line, as in foliage or cloth. */
export function profileOf(view: View, found: Line): Profile | null {
  const slope = slopeOf(view, found);
  const line = { ...found, slope };
  const { data } = surroundings(view, line, slope);
  const [tones, roughness] = [new Float32Array(ROWS), new Float32Array(ROWS)];
  for (let y = 0; y < ROWS; y++) {
    const row = data.subarray(y * COLUMNS, (y + 1) * COLUMNS);
    let [steps, sum] = [0, 0];
    for (let x = 1; x < COLUMNS; x++)
      steps += Math.abs((row[x] as number) - (row[x - 1] as number));
    row.sort();
    for (let x = COLUMNS / 4; x < (3 * COLUMNS) / 4; x++) sum += row[x] as number;
    roughness[y] = steps / COLUMNS;
    tones[y] = sum / (COLUMNS / 2);
  }
  const groundRoughness = quantile(roughness.filter(Number.isFinite), 0.2);
  const textRoughness = Math.max(...roughness.subarray(MIDDLE_ROW - 2, MIDDLE_ROW + 3));
  const standsOut = textRoughness >= MIN_TEXT_OVER_GROUND * groundRoughness;
  return standsOut ? { line, tones, roughness, groundRoughness } : null;
}

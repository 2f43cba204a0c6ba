import { type Band, changes, peakPlace, straightBand } from "./band.ts";
import { MIDDLE_ROW, type Profile, ROWS, ROWS_PER_SIZE } from "./profile.ts";
import type { View } from "./view.ts";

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

/** The pairs of edges that could be those of a field around the line, the innermost first. */
export function edgePairs(view: View, profile: Profile): EdgePair[] {
  const { line, tones, roughness, groundRoughness } = profile;
  const { size, left } = line;
  const rowPx = size / ROWS_PER_SIZE;
  const change = changes(tones);
  // The next line of a paragraph changes the tone too, but not evenly along the row.
  const maxRoughness = 2 * groundRoughness + MIN_EDGE;
  const smoothEdges = (direction: 1 | -1): number[] =>
    edgeRows(change, direction).filter(
      (row) =>
        Math.max(...roughness.subarray(row - 1, row + 2)) <=
        maxRoughness + Math.abs(change[row] as number) / 8,
    );
  const pairs: EdgePair[] = [];
  for (const upper of smoothEdges(-1)) {
    for (const lower of smoothEdges(1)) {
      const [from, to] = [peakPlace(change, upper), peakPlace(change, lower)];
      const height = (to - from) * rowPx;
      const offset = ((from + to) / 2 - MIDDLE_ROW) * rowPx;
      const [top, bottom] = [-(change[upper] as number), change[lower] as number];
      if (height < MIN_HEIGHT_SIZES * size || height > MAX_HEIGHT_SIZES * size) continue;
      if (Math.abs(offset) > MAX_OFF_CENTRE * height) continue;
      if (!isEven(tones, upper, lower, Math.abs(top) + Math.abs(bottom))) continue;
      pairs.push({
        band: straightBand(view, { ...line, y: line.y + offset }, height),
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

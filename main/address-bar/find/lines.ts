import { absorb, findMarks, type Mark } from "./marks.ts";
import type { Sheet } from "./straighten.ts";
import { halvings } from "./view.ts";

/** Each size of the sheet finds text of these sizes in its pixels. The ranges overlap. */
const MIN_SIZE_PX = 4;
const MAX_SIZE_PX = 14;
/** The first size has no larger one to leave small text to. */
const SMALLEST_SIZE_PX = 3;
const MAX_MARK_HEIGHT_PX = 30;
/** Wider than a space, and narrower than the room between a toolbar's icons. */
const MAX_GAP_HEIGHTS = 0.7;
/** As long as "a.co". */
const MIN_LENGTH_SIZES = 2.5;
/** What perspective and a lens leave of a level line once the photo is straightened. */
export const MAX_SLOPE = 0.16;

/** A field's usual height, in sizes of its text. */
export const FIELD_SIZES = 3.4;

/** A line of text, in a view. */
export interface Line {
  readonly left: number;
  readonly right: number;
  /** Halfway along it. */
  readonly y: number;
  readonly slope: number;
  /** The height of an even band with the same spread as its strokes: about two thirds of an em. */
  readonly size: number;
}

/** Joins each mark to the line whose last word it follows. */
function chain(marks: Mark[]): Mark[] {
  const lines: Mark[] = [];
  const endingInRow = new Map<number, { line: Mark; last: Mark }>();
  for (const mark of marks.sort((a, b) => a.left - b.left)) {
    const height = mark.bottom - mark.top;
    const row = (mark.top + mark.bottom) >> 1;
    let end = endingInRow.get(row);
    const before = end ? end.last.bottom - end.last.top : 0;
    const taller = Math.max(height, before);
    if (
      end &&
      mark.left - end.line.right <= MAX_GAP_HEIGHTS * taller &&
      taller <= 2.2 * Math.min(height, before)
    ) {
      absorb(end.line, mark);
      end.last = mark;
    } else {
      end = { line: { ...mark }, last: mark };
      lines.push(end.line);
    }
    for (let y = mark.top; y < mark.bottom; y++) endingInRow.set(y, end);
  }
  return lines;
}

function lineOf({ left, right, count, x, y, xx, xy, yy }: Mark): Line {
  const [meanX, meanY] = [x / count, y / count];
  const covariance = xy / count - meanX * meanY;
  const slope = covariance / (xx / count - meanX ** 2);
  const size = Math.sqrt(12 * (yy / count - meanY ** 2 - slope * covariance));
  return { left, right, y: meanY + 0.5 + slope * ((left + right) / 2 - meanX), slope, size };
}

function isWord({ left, top, right, bottom, count }: Mark): boolean {
  const height = bottom - top;
  return height >= 3 && count >= 6 && height <= MAX_MARK_HEIGHT_PX + MAX_SLOPE * (right - left);
}

function overlap(a: Line, b: Line): boolean {
  const shared = Math.min(a.right, b.right) - Math.max(a.left, b.left);
  const longer = Math.max(a.right - a.left, b.right - b.left);
  return Math.abs(a.y - b.y) < 0.3 * a.size && shared > 0.85 * longer;
}

/** The lines of text that run along a sheet's rows, or null if there are more than `limit`. */
export function findLines(sheet: Sheet, limit: number): Line[] | null {
  const { origin } = sheet;
  const lines: Line[] = [];
  for (const { image, factor } of halvings(sheet)) {
    const smallest = factor === sheet.factor ? SMALLEST_SIZE_PX : MIN_SIZE_PX;
    const finer = [...lines];
    for (const mark of chain(findMarks(image, isWord))) {
      const { left, right, y, slope, size } = lineOf(mark);
      if (!(size >= smallest && size <= MAX_SIZE_PX)) continue;
      if (right - left < MIN_LENGTH_SIZES * size || Math.abs(slope) > 1.5 * MAX_SLOPE) continue;
      const line = {
        left: origin.x + left * factor,
        right: origin.x + right * factor,
        y: origin.y + y * factor,
        slope,
        size: size * factor,
      };
      if (!finer.some((other) => overlap(other, line))) lines.push(line);
      if (lines.length > limit) return null;
    }
  }
  return lines;
}

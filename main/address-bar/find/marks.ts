import type { GreyImage } from "../../photo/image.ts";

/** Three rows' differences across a stroke, added up: about 13 grey levels in each. */
const MIN_STROKE = 40;
/** Strokes stand this far above the differences that noise and moiré give a quarter of the time. */
const STROKE_OVER_NOISE = 9;
/** The two sides of a stroke, and the letters of a word, are no further apart. */
const MAX_GAP_PX = 3;

/** A connected patch of upright strokes, such as a word, as its box and the sums of its places. */
export interface Mark {
  left: number;
  top: number;
  right: number;
  bottom: number;
  count: number;
  x: number;
  y: number;
  xx: number;
  xy: number;
  yy: number;
}

export function absorb(mark: Mark, other: Mark): void {
  mark.left = Math.min(mark.left, other.left);
  mark.top = Math.min(mark.top, other.top);
  mark.right = Math.max(mark.right, other.right);
  mark.bottom = Math.max(mark.bottom, other.bottom);
  mark.count += other.count;
  mark.x += other.x;
  mark.y += other.y;
  mark.xx += other.xx;
  mark.xy += other.xy;
  mark.yy += other.yy;
}

/** Strokes side by side in one row. Runs that touch share a root, whose mark holds them all. */
interface Run {
  readonly left: number;
  readonly right: number;
  readonly mark: Mark;
  parent: Run | null;
}

function rootOf(run: Run): Run {
  let root = run;
  while (root.parent) root = root.parent;
  if (root !== run) run.parent = root;
  return root;
}

function across(data: Uint8Array, at: number, width: number): number {
  const right = (data[at - width + 1] as number) + (data[at + width + 1] as number);
  const left = (data[at - width - 1] as number) + (data[at + width - 1] as number);
  return Math.abs(right - left + (data[at + 1] as number) - (data[at - 1] as number));
}

function strokeThreshold({ width, data }: GreyImage): number {
  const differences: number[] = [];
  const step = 1 + 2 * Math.floor(data.length / 8000);
  for (let at = width + 1; at < data.length - width - 1; at += step) {
    differences.push(across(data, at, width));
  }
  const noise = Uint16Array.from(differences).sort()[differences.length >> 2] ?? 0;
  return Math.max(MIN_STROKE, STROKE_OVER_NOISE * noise);
}

function runsOf({ width, data }: GreyImage, y: number, threshold: number): Run[] {
  const runs: Run[] = [];
  let [left, right, count, sum] = [0, 0, 0, 0];
  const close = (): void => {
    const x = sum / count;
    const xx = count * (x * x + (right - left) ** 2 / 12);
    const box = { left, top: y, right, bottom: y + 1 };
    const mark = { ...box, count, x: sum, y: count * y, xx, xy: sum * y, yy: count * y * y };
    runs.push({ left, right, mark, parent: null });
    [count, sum] = [0, 0];
  };
  for (let x = 1, at = y * width + 1; x < width - 1; x++, at++) {
    const strength = across(data, at, width);
    if (strength < threshold) continue;
    // A long edge that is not quite level also changes along the row, but far more down it.
    if (strength < Math.abs((data[at + width] as number) - (data[at - width] as number))) continue;
    if (count > 0 && x - right > MAX_GAP_PX) close();
    if (count === 0) left = x;
    right = x + 1;
    count++;
    sum += x;
  }
  if (count > 0) close();
  return runs;
}

/** Only two rows of runs are held at a time, so noise costs no memory but that of its marks. */
export function findMarks(image: GreyImage, isWanted: (mark: Mark) => boolean): Mark[] {
  const threshold = strokeThreshold(image);
  const marks: Mark[] = [];
  let above: Run[] = [];
  for (let y = 1; y < image.height; y++) {
    const runs = y < image.height - 1 ? runsOf(image, y, threshold) : [];
    let first = 0;
    for (const run of runs) {
      while (first < above.length && (above[first] as Run).right < run.left) first++;
      for (let i = first; i < above.length && (above[i] as Run).left <= run.right; i++) {
        const [kept, joined] = [rootOf(above[i] as Run), rootOf(run)];
        if (kept === joined) continue;
        absorb(kept.mark, joined.mark);
        joined.parent = kept;
      }
    }
    for (const { mark } of new Set(above.map(rootOf))) {
      if (mark.bottom === y && isWanted(mark)) marks.push(mark);
    }
    above = runs;
  }
  return marks;
}

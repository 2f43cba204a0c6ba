import { blur } from "./focus.ts";
import { peaksOf } from "./ink.ts";
import { highest, type Plane, quantile, sliding } from "./plane.ts";

/** Columns of the field that hold an icon or text. The right is just outside. */
export interface Run {
  readonly left: number;
  readonly right: number;
}

/** Below a dim, blurred dot, and above the rounded end of a chip. */
const INK_SHARE = 0.14;
/** In grey levels. A field with nothing stronger is empty. */
const FAINTEST_INK = 3;
/** Wider than any gap inside a word, and narrower than the one after an icon. */
const ICON_GAP_PX = 11;
/** Wider than a space. */
const RUN_GAP_PX = 18;
/** Icons are 16 to 20 of the screen's pixels wide, in a bar of 32 to 34. */
const MAX_ICON_PX = 46;

export function isIconSized({ left, right }: Run): boolean {
  return right - left <= MAX_ICON_PX;
}

function joined(runs: readonly Run[], belongs: (before: Run, gapPx: number) => boolean): Run[] {
  const all: Run[] = [];
  for (const run of runs) {
    const before = all.at(-1);
    if (before && belongs(before, run.left - before.right))
      all.splice(-1, 1, { ...before, right: run.right });
    else all.push(run);
  }
  return all;
}

/** From left to right. Words that only a space separates are one run. */
export function runsOf(ink: Plane): Run[] {
  // Strokes and dots stand out from their surroundings, and the end of a chip hardly does.
  const around = blur(ink, 4).data;
  const peaks = peaksOf({
    ...ink,
    data: blur(ink, 1).data.map((value, at) => value - (around[at] as number)),
  });
  // Noise lifts every column's peak, and even a full bar has empty columns between its icons.
  const noise = quantile(peaks, 0.05);
  const least = Math.max(
    FAINTEST_INK,
    noise + INK_SHARE * (quantile(sliding(peaks, 16, highest), 0.97) - noise),
  );
  const nearby = sliding(peaks, 4, highest);
  const columns: Run[] = [];
  peaks.forEach((peak, x) => {
    // The second test puts an edge at half height, where blur does not move it.
    if (peak > least && peak > 0.45 * (nearby[x] as number))
      columns.push({ left: x, right: x + 1 });
  });
  const words = joined(columns, (_, gapPx) => gapPx < ICON_GAP_PX);
  return joined(words, (before, gapPx) => gapPx < RUN_GAP_PX && !isIconSized(before));
}

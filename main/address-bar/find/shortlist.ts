import { rivalFields } from "./rival-fields.ts";
import { burntOutLines, coveringLines, rivalLines } from "./rival-lines.ts";
import { RIVAL_KINDS, type Rival } from "./rivals.ts";
import type { Survey, Toolbar } from "./survey.ts";

/** A rough reading covers at least this many heights. */
const READ_HEIGHTS = 8;
/** From one row of a list or a form to the next, in heights of the bar. */
const MAX_ROW_PITCH = 2.5;

function heightOf({ band }: Rival): number {
  return band.height(band.left);
}

/** Whether reading the other would read this one's text too. */
function repeats({ band: a, depth }: Rival, other: Rival): boolean {
  const [b, height] = [other.band, heightOf(other)];
  const startsInside = a.left > b.left - height && a.left < b.left + 3 * height;
  const endsInside = Math.min(a.right, a.left + READ_HEIGHTS * height) < b.right + height;
  return startsInside && endsInside && Math.abs(depth - other.depth) < 0.3;
}

/** The fields of the same width just above it in the page. */
function rowsAbove(row: Rival, all: readonly Rival[]): Rival[] {
  const isLevel = (a: number, b: number): boolean => Math.abs(a - b) < heightOf(row);
  return all.filter(
    ({ band, depth }) =>
      depth > 0 &&
      row.depth - depth > 0.5 &&
      row.depth - depth < MAX_ROW_PITCH &&
      isLevel(band.left, row.band.left) &&
      isLevel(band.right, row.band.right),
  );
}

/** A pop-up has only its title above its bar, so the third of a stack of like rows is a page's. */
function isInList(rival: Rival, all: readonly Rival[]): boolean {
  return (
    rival.kind === "field" && rowsAbove(rival, all).some((row) => rowsAbove(row, all).length > 0)
  );
}

/** The rivals worth reading: the likeliest first, and each place once. */
export function shortlist(toolbar: Toolbar, found: Survey): Rival[] {
  const rank = ({ kind }: Rival): number => RIVAL_KINDS.indexOf(kind);
  const all = [rivalFields, rivalLines, coveringLines, burntOutLines].flatMap((find) =>
    find(toolbar, found),
  );
  const rivals: Rival[] = [];
  for (const rival of all.sort((a, b) => rank(a) - rank(b) || heightOf(a) - heightOf(b))) {
    if (!rivals.some((other) => repeats(rival, other))) rivals.push(rival);
  }
  return rivals
    .filter((rival) => !isInList(rival, all))
    .sort((a, b) => rank(a) - rank(b) || Math.abs(a.depth) - Math.abs(b.depth));
}

import { type Band, depthOf, flipped, lengthInHeights, straightBand } from "./band.ts";
import { glyphsAlong, isIcon } from "./glyphs.ts";
import type { Survey, Toolbar } from "./survey.ts";

/** A field's height, in sizes of its text. */
const HEIGHT_SIZES = 3.2;
/** The tabs above and the bookmarks below have their middles this near the field's, in heights. */
const NEXT_ROW_HEIGHTS = 1.75;
/** No tab's title is longer. */
const MAX_TITLE_HEIGHTS = 7.5;
/** A form's fields are mostly shorter. */
const MIN_BARE_HEIGHTS = 12;

/** Something that is a second address bar if it holds an address. */
export interface Rival {
  readonly band: Band;
  /**
   * A "toolbar" has buttons of its own. A "field" lies above the bar or begins with an icon, as a
   * pop-up's does. "text" is only a little like a bar.
   */
  readonly kind: "toolbar" | "field" | "text";
  /** In heights of the bar; negative above it. */
  readonly depth: number;
}

/** The band the same way up as the bar, or null if it runs across it. */
function alignedWith(bar: Band, band: Band): Band | null {
  const agreement = bar.view.cos * band.view.cos + bar.view.sin * band.view.sin;
  if (Math.abs(agreement) < 0.5) return null;
  return agreement > 0 ? band : flipped(band);
}

/** Measured where the band comes nearest to the bar's text, since both may be long and bent. */
function depthBelow(bar: Band, band: Band): number {
  const x = Math.max(band.left, Math.min(band.right, bar.left));
  return depthOf(bar, { x, y: band.middle(x) });
}

/** Every browser shows a sign for the site, or its security, before the address. */
function beginsWithIcon(band: Band): boolean {
  const [first, second] = glyphsAlong(band, band.left + 0.12 * band.height(band.left), 4).glyphs;
  return first !== undefined && second !== undefined && isIcon(first);
}

/** A title is short, and the button that closes its tab or the next tab's icon follows it. */
function isTitle(text: Band, barHeight: number): boolean {
  const room = MAX_TITLE_HEIGHTS * barHeight - (text.right - text.left);
  if (room < 0) return false;
  const tab = { ...text, height: () => 0.8 * barHeight };
  const after = glyphsAlong(tab, text.right, (room + 2 * barHeight) / tab.height());
  return after.closed || after.glyphs.some(({ height }) => height >= 0.15);
}

function rivalFields({ field: bar }: Toolbar, { candidates }: Survey): Rival[] {
  return candidates.flatMap(({ field, buttons }): Rival[] => {
    const aligned = alignedWith(bar, field);
    const depth = aligned ? depthBelow(bar, aligned) : Number.POSITIVE_INFINITY;
    const isBeside = aligned && (aligned.left > bar.right || aligned.right < bar.left);
    if (!isBeside && Math.abs(depth) < 0.5) return [];
    if (buttons?.kind === "arrow") return [{ band: field, kind: "toolbar", depth }];
    if (!aligned) return [];
    const isNextRow = !isBeside && Math.abs(depth) < NEXT_ROW_HEIGHTS;
    const isOwnRow = isNextRow && (depth < 0 || aligned.left < bar.left - bar.height(bar.left));
    if (isOwnRow) return [];
    if (buttons || beginsWithIcon(aligned)) return [{ band: aligned, kind: "field", depth }];
    const isLong = lengthInHeights(aligned) >= MIN_BARE_HEIGHTS;
    const isAlike = aligned.height(aligned.left) < 1.8 * bar.height(bar.left);
    return depth < 0 || (isLong && isAlike) ? [{ band: aligned, kind: "text", depth }] : [];
  });
}

/** Text above the bar, which may be a real bar whose edges are hidden or too faint. */
function rivalLines({ field: bar }: Toolbar, { lines }: Survey): Rival[] {
  const barHeight = bar.height(bar.left);
  return lines.flatMap(({ view, line }): Rival[] => {
    const height = HEIGHT_SIZES * line.size;
    const text = alignedWith(bar, straightBand(view, line, height));
    if (!text || text.left > bar.right || height > 2 * barHeight) return [];
    const depth = depthBelow(bar, text);
    if (depth > -0.7 || lengthInHeights(text) < 1.5) return [];
    if (depth > -NEXT_ROW_HEIGHTS && isTitle(text, barHeight)) return [];
    const band = { ...text, left: text.left - 0.2 * height, right: text.right + 0.2 * height };
    const { glyphs } = glyphsAlong(text, text.left + height, -2.5);
    return glyphs.length > 1 && glyphs.some(isIcon) ? [{ band, kind: "text", depth }] : [];
  });
}

function repeats(rival: Rival, other: Rival): boolean {
  const [a, b] = [rival.band, other.band];
  const isInside = a.left > b.left - b.height(b.left) && a.left < b.right;
  return isInside && Math.abs(rival.depth - other.depth) < 0.3;
}

/** The likeliest first, and each place once. */
export function rivalsOf(toolbar: Toolbar, found: Survey): Rival[] {
  const order = ["toolbar", "field", "text"];
  const rivals: Rival[] = [];
  const all = [...rivalFields(toolbar, found), ...rivalLines(toolbar, found)].sort(
    (a, b) =>
      order.indexOf(a.kind) - order.indexOf(b.kind) ||
      Math.sign(a.depth) - Math.sign(b.depth) ||
      Math.abs(a.depth) - Math.abs(b.depth),
  );
  for (const rival of all) {
    if (!rivals.some((other) => other.kind !== "text" && repeats(rival, other))) rivals.push(rival);
  }
  return rivals;
}

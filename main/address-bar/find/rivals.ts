import { type Band, depthOf, flipped, lengthInHeights, straightBand } from "./band.ts";
import { hasArrow } from "./buttons.ts";
import { glyphsAlong, isIcon } from "./glyphs.ts";
import { FIELD_SIZES } from "./lines.ts";
import type { Survey, Toolbar } from "./survey.ts";

/** The tabs and the bookmarks have their middles within these depths, in heights of the bar. */
const TABS_DEPTH = -1.75;
const BOOKMARKS_DEPTH = 1.35;
/** A pop-up's bar is as high as any other on that screen. A banner with a heading is higher. */
const MAX_HEIGHT_RATIO = 1.6;
/** No tab's title is longer. */
const MAX_TITLE_HEIGHTS = 7.5;
/** A form's fields are mostly shorter. */
const MIN_LONG_HEIGHTS = 8;

/** Something that is a second address bar if it holds an address. */
export interface Rival {
  readonly band: Band;
  /**
   * A "toolbar" has buttons of its own. A "field" is long or begins with an icon, as a pop-up's
   * does. "text" lies above the bar and is only a little like one.
   */
  readonly kind: "toolbar" | "field" | "text";
  /** In heights of the bar; negative above it. */
  readonly depth: number;
}

/** The band the same way up as the bar, or null if it runs across it. */
export function alignedWith(bar: Band, band: Band): Band | null {
  const agreement = bar.view.cos * band.view.cos + bar.view.sin * band.view.sin;
  if (Math.abs(agreement) < 0.5) return null;
  return agreement > 0 ? band : flipped(band);
}

/** Measured where the band comes nearest to the bar's text, since both may be long and bent. */
export function depthBelow(bar: Band, band: Band): number {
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

export function rivalFields(
  { field: bar, buttons: own }: Toolbar,
  { candidates }: Survey,
): Rival[] {
  return candidates.flatMap(({ field, buttons }): Rival[] => {
    const aligned = alignedWith(bar, field);
    const depth = aligned ? depthBelow(bar, aligned) : Number.POSITIVE_INFINITY;
    const isBeside = aligned && (aligned.left > bar.right || aligned.right < own.first);
    if (!isBeside && Math.abs(depth) < 0.5) return [];
    if (hasArrow(buttons)) return [{ band: field, kind: "toolbar", depth }];
    if (!aligned || (!isBeside && depth > TABS_DEPTH && depth < BOOKMARKS_DEPTH)) return [];
    if (depth > 0 && aligned.height(aligned.left) > MAX_HEIGHT_RATIO * bar.height(bar.left)) {
      return [];
    }
    const signs = [
      field.edges === "alike",
      lengthInHeights(aligned) >= MIN_LONG_HEIGHTS,
      buttons !== null || beginsWithIcon(aligned),
    ].filter(Boolean).length;
    if (signs >= 2) return [{ band: aligned, kind: "field", depth }];
    return depth < 0 && signs > 0 ? [{ band: aligned, kind: "text", depth }] : [];
  });
}

/** Text above the bar, which may be a real bar whose edges are hidden or too faint. */
export function rivalLines({ field: bar }: Toolbar, { lines }: Survey): Rival[] {
  const barHeight = bar.height(bar.left);
  return lines.flatMap(({ view, line }): Rival[] => {
    const height = FIELD_SIZES * line.size;
    const text = alignedWith(bar, straightBand(view, line, height));
    if (!text || text.left > bar.right || height > 2 * barHeight) return [];
    const depth = depthBelow(bar, text);
    if (depth > -0.7 || lengthInHeights(text) < 1.5) return [];
    if (depth > TABS_DEPTH && isTitle(text, barHeight)) return [];
    const band = { ...text, left: text.left - 0.2 * height, right: text.right + 0.2 * height };
    const { glyphs } = glyphsAlong(text, text.left + height, -2.5);
    return glyphs.length > 1 && glyphs.some(isIcon) ? [{ band, kind: "text", depth }] : [];
  });
}

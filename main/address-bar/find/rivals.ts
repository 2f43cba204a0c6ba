import { alignedWith, type Band, depthBelow, lengthInHeights, straightBand } from "./band.ts";
import { hasArrow } from "./buttons.ts";
import { isBurntOut, isNearlyBurntOut } from "./exposure.ts";
import { glyphsAlong, isIcon } from "./glyphs.ts";
import { FIELD_SIZES } from "./lines.ts";
import type { Survey, Toolbar } from "./survey.ts";

/** A window's title, its tabs and its bookmarks lie within these depths, in heights of the bar. */
const TITLE_DEPTH = -2.9;
const TABS_DEPTH = -1.75;
const BOOKMARKS_DEPTH = 1.35;
/** A pop-up's bar is as high as any other on that screen. A banner with a heading is higher. */
const MAX_HEIGHT_RATIO = 1.6;
const MAX_TITLE_BAR_RATIO = 0.85;
/** No tab's title is longer. */
const MAX_TITLE_HEIGHTS = 7.5;
/** A pop-up's address starts this near its left end, and its icons are this near its right end. */
const FIRST_TAB_HEIGHTS = 5;
const WINDOW_END_HEIGHTS = 2.5;
/** A form's fields are mostly shorter. */
const MIN_LONG_HEIGHTS = 8;
/** From inside an address back to the icon of the chip before it. */
const CHIP_HEIGHTS = 5.5;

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

/** Every browser shows a sign for the site, or its security, before the address. */
function beginsWithIcon(band: Band): boolean {
  const [first, second] = glyphsAlong(band, band.left + 0.12 * band.height(band.left), 4).glyphs;
  return first !== undefined && second !== undefined && isIcon(first);
}

/**
 * A title is short, and the button that closes its tab or the next tab's icon follows it. A narrow
 * pop-up's address is like the first tab's title, but only the window's own right end follows that.
 */
function isTitle(text: Band, depth: number, { field: bar, buttons }: Toolbar): boolean {
  const height = bar.height(bar.left);
  const unit = Math.max(height, text.height(text.left));
  if (depth > TITLE_DEPTH && text.left > buttons.first + FIRST_TAB_HEIGHTS * unit) return true;
  const room = MAX_TITLE_HEIGHTS * height - (text.right - text.left);
  if (depth < TABS_DEPTH || room < 0) return false;
  const tab = { ...text, height: () => 0.8 * height };
  const after = glyphsAlong(tab, text.right, (room + 2 * height) / tab.height());
  const next = after.glyphs.find((glyph) => glyph.height >= 0.15)?.x;
  const end = next ?? (after.closed ? after.end : Number.POSITIVE_INFINITY);
  return end < bar.right - (bar.cutRight ? 0 : WINDOW_END_HEIGHTS * unit);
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
    const isLong = lengthInHeights(field) >= MIN_LONG_HEIGHTS;
    if (hasArrow(buttons)) {
      const isSure = buttons?.kind === "arrows" || (isLong && aligned === field);
      return [{ band: field, kind: isSure ? "toolbar" : "field", depth }];
    }
    if (!aligned) return [];
    const ratio = aligned.height(aligned.left) / bar.height(bar.left);
    const ownDepth = ratio < MAX_TITLE_BAR_RATIO ? TITLE_DEPTH : TABS_DEPTH;
    const isOwnRow = !isBeside && depth > ownDepth && depth < BOOKMARKS_DEPTH;
    if (isOwnRow || (depth > 0 && ratio > MAX_HEIGHT_RATIO)) return [];
    const signs = [
      field.edges === "alike",
      isLong,
      buttons !== null || beginsWithIcon(aligned),
    ].filter(Boolean).length;
    if (signs >= 2) return [{ band: aligned, kind: "field", depth }];
    return depth < 0 && signs > 0 ? [{ band: aligned, kind: "text", depth }] : [];
  });
}

/** Text above the bar, which may be a real bar whose edges are hidden or too faint. */
export function rivalLines(toolbar: Toolbar, { lines }: Survey): Rival[] {
  const bar = toolbar.field;
  const barHeight = bar.height(bar.left);
  return lines.flatMap(({ view, line }): Rival[] => {
    const height = FIELD_SIZES * line.size;
    const text = alignedWith(bar, straightBand(view, line, height));
    if (!text || text.left > bar.right || height > 2 * barHeight) return [];
    const depth = depthBelow(bar, text);
    if (depth > -0.7 || lengthInHeights(text) < 1.5) return [];
    if (isTitle(text, depth, toolbar)) return [];
    const band = { ...text, left: text.left - 0.2 * height, right: text.right + 0.2 * height };
    const { glyphs } = glyphsAlong(text, text.left + height, -2.5);
    return glyphs.length > 1 && glyphs.some(isIcon) ? [{ band, kind: "text", depth }] : [];
  });
}

/**
 * Text after an icon, below the bar of an overexposed photo. Nothing else may be left of a second
 * window's bar: its edges are burnt out, and so are its arrows if it has no history.
 */
export function burntOutLines({ field: bar }: Toolbar, { lines }: Survey): Rival[] {
  if (!isNearlyBurntOut(bar)) return [];
  return lines.flatMap(({ view, line }): Rival[] => {
    const height = FIELD_SIZES * line.size;
    const text = alignedWith(bar, straightBand(view, line, height));
    if (!text || height > MAX_HEIGHT_RATIO * bar.height(bar.left)) return [];
    const depth = depthBelow(bar, text);
    if (depth < BOOKMARKS_DEPTH || lengthInHeights(text) < 1.5 || !isBurntOut(text)) return [];
    const { glyphs } = glyphsAlong(text, text.left + height, -CHIP_HEIGHTS);
    const band = { ...text, left: text.left - 0.2 * height, right: text.right + 0.2 * height };
    return glyphs.some(isIcon) ? [{ band, kind: "field", depth }] : [];
  });
}

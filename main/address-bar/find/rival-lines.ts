import { alignedWith, type Band, depthBelow, lengthInHeights, straightBand } from "./band.ts";
import { isBurntOut, isNearlyBurntOut } from "./exposure.ts";
import { glyphsAlong, isIcon, sideOf } from "./glyphs.ts";
import { FIELD_SIZES } from "./lines.ts";
import {
  BOOKMARKS_DEPTH,
  MAX_HEIGHT_RATIO,
  type Rival,
  TABS_DEPTH,
  TITLE_DEPTH,
} from "./rivals.ts";
import type { Survey, Toolbar } from "./survey.ts";

/** No tab's title is longer. */
const MAX_TITLE_HEIGHTS = 7.5;
/** No bookmark's name is longer, nor the title of a tab that is followed closely. */
const MAX_NAME_HEIGHTS = 6;
/** A pop-up's address starts this near its left end, and its icons are this near its right end. */
const FIRST_TAB_HEIGHTS = 5;
const WINDOW_END_HEIGHTS = 2.5;
/** From inside an address back to the icon of the chip before it. */
const CHIP_HEIGHTS = 5.5;
const CHIP_AND_HOST_HEIGHTS = 12;

/** The first stretch of a line that has no gap for so many heights. */
function wordLongerThan(heights: number, text: Band): Band | null {
  const [height, length] = [text.height(text.left), lengthInHeights(text)];
  if (length < heights) return null;
  const { glyphs } = glyphsAlong(text, text.left - height, length + 2, Number.POSITIVE_INFINITY);
  const word = glyphs.find(({ width }) => width > heights);
  if (!word) return null;
  const [left, right] = [sideOf(word, -1, height), sideOf(word, 1, height)];
  return { ...text, left: left - 0.3 * height, right: right + 0.3 * height };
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
  if (depth < TABS_DEPTH) return false;
  // Narrow tabs' titles run together into one line, but with gaps, which an address has not.
  if (room < 0) return !wordLongerThan(MAX_NAME_HEIGHTS, { ...text, height: () => height });
  const tab = { ...text, height: () => 0.8 * height };
  const after = glyphsAlong(tab, text.right, (room + 2 * height) / tab.height());
  const next = after.glyphs.find((glyph) => glyph.height >= 0.15)?.x;
  const end = next ?? (after.closed ? after.end : Number.POSITIVE_INFINITY);
  return end < bar.right - (bar.cutRight ? 0 : WINDOW_END_HEIGHTS * unit);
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

/** Text in the place of the bookmarks that is too long for one: a pop-up may cover that row. */
export function coveringLines({ field: bar }: Toolbar, { lines }: Survey): Rival[] {
  return lines.flatMap(({ view, line }): Rival[] => {
    const height = bar.height(bar.left);
    const text = alignedWith(bar, straightBand(view, line, height));
    const depth = text ? depthBelow(bar, text) : 0;
    if (!text || depth < 0.7 || depth > BOOKMARKS_DEPTH) return [];
    const band = wordLongerThan(MAX_NAME_HEIGHTS, text);
    return band ? [{ band, kind: "field", depth }] : [];
  });
}

/**
 * Text after an icon, outside the toolbar of an overexposed photo. Nothing else may be left of a
 * second bar: its edges are burnt out, and so are its arrows if it has no history.
 */
export function burntOutLines({ field: bar }: Toolbar, { lines }: Survey): Rival[] {
  if (!isNearlyBurntOut(bar)) return [];
  return lines.flatMap(({ view, line }): Rival[] => {
    const height = FIELD_SIZES * line.size;
    const text = alignedWith(bar, straightBand(view, line, height));
    if (!text || height > MAX_HEIGHT_RATIO * bar.height(bar.left)) return [];
    const depth = depthBelow(bar, text);
    const isOwnRow = depth > TABS_DEPTH && depth < BOOKMARKS_DEPTH;
    if (isOwnRow || lengthInHeights(text) < 1.5 || !isBurntOut(text)) return [];
    const { glyphs } = glyphsAlong(text, text.left + height, -CHIP_HEIGHTS);
    // The line may be the chip alone, if the address begins too dimly to be joined to it.
    const right = Math.max(text.right + 0.2 * height, text.left + CHIP_AND_HOST_HEIGHTS * height);
    const band = { ...text, left: text.left - 0.2 * height, right };
    return glyphs.some(isIcon) ? [{ band, kind: "field", depth }] : [];
  });
}

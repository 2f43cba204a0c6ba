import { alignedWith, type Band, depthBelow, lengthInHeights } from "./band.ts";
import { hasArrow } from "./buttons.ts";
import { glyphsAlong, isIcon } from "./glyphs.ts";
import {
  BOOKMARKS_DEPTH,
  MAX_HEIGHT_RATIO,
  type Rival,
  TABS_DEPTH,
  TITLE_DEPTH,
} from "./rivals.ts";
import type { Survey, Toolbar } from "./survey.ts";
import { groundRight } from "./window.ts";

/** Perspective changes the height of one browser's fields by less than this share. */
const MAX_LIKE_RATIO = 0.15;
const MAX_TITLE_BAR_RATIO = 0.85;
/** A form's fields are mostly shorter. */
const MIN_LONG_HEIGHTS = 8;

/** Every browser shows a sign for the site, or its security, before the address. */
function beginsWithIcon(band: Band): boolean {
  const [first, second] = glyphsAlong(band, band.left + 0.12 * band.height(band.left), 4).glyphs;
  return first !== undefined && second !== undefined && isIcon(first);
}

export function rivalFields(
  { field: bar, buttons: own }: Toolbar,
  { candidates }: Survey,
): Rival[] {
  const windowRight = groundRight(bar);
  return candidates.flatMap(({ field, buttons }): Rival[] => {
    const aligned = alignedWith(bar, field);
    const depth = aligned ? depthBelow(bar, aligned) : Number.POSITIVE_INFINITY;
    const isBeside = aligned && (aligned.left > bar.right || aligned.right < own.first);
    if (!isBeside && Math.abs(depth) < 0.5) return [];
    const isLong = lengthInHeights(field) >= MIN_LONG_HEIGHTS;
    if (hasArrow(buttons)) {
      // In a row of tabs, a blurred letter can pass for one arrow.
      const isAmongTabs = depth > TABS_DEPTH && depth < 0 && !isBeside;
      const isSure = buttons?.kind === "arrows" || (isLong && aligned === field && !isAmongTabs);
      return [{ band: field, kind: isSure ? "toolbar" : "field", depth }];
    }
    if (!aligned) return [];
    const ratio = aligned.height(aligned.left) / bar.height(bar.left);
    const ownDepth = ratio < MAX_TITLE_BAR_RATIO ? TITLE_DEPTH : TABS_DEPTH;
    const isInWindow = aligned.left < windowRight && aligned.right >= own.first;
    const isOwnRow =
      (Math.abs(depth) < 0.5 ? !isBeside : isInWindow) &&
      depth > ownDepth &&
      depth < BOOKMARKS_DEPTH;
    if (isOwnRow || (depth > 0 && ratio > MAX_HEIGHT_RATIO)) return [];
    // Blur makes arrows into blots, which are still evenly spaced.
    const isLikeBar = field.edges === "alike" && isLong && Math.abs(ratio - 1) < MAX_LIKE_RATIO;
    if (buttons && aligned === field && isLikeBar && Math.abs(depth) > 0.5)
      return [{ band: field, kind: "twin", depth }];
    const signs = [
      field.edges === "alike",
      isLong,
      buttons !== null || beginsWithIcon(aligned),
    ].filter(Boolean).length;
    if (signs >= 2) return [{ band: aligned, kind: "field", depth }];
    return depth < 0 && signs > 0 ? [{ band: aligned, kind: "text", depth }] : [];
  });
}

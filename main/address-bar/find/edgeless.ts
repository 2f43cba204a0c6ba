import { type Band, flipped, straightBand } from "./band.ts";
import { type Buttons, findButtons } from "./buttons.ts";
import { isBurntOut } from "./exposure.ts";
import { glyphsAlong, isWord, sideOf } from "./glyphs.ts";
import { FIELD_SIZES, type Line } from "./lines.ts";
import type { Field } from "./trace.ts";
import type { View } from "./view.ts";

/** The site's icon is nearer than this to the address, in heights, and the buttons are further. */
const MAX_ICON_GAP = 0.5;
/** A chip is nearer than this to the address, and no address has a wider gap in it. */
const MAX_TEXT_GAP = 1.5;
const MAX_START_HEIGHTS = 6;
const MAX_LENGTH_HEIGHTS = 30;
/** Chromium and Firefox set their buttons a little further apart than their field is high. */
const PITCH_HEIGHTS = 1.08;
const THINNED_SHARE = 0.8;

/** Where the text begins, with its icon. The band may hold only its later words. */
function startOf(text: Band): number {
  const height = text.height(text.left);
  let left = text.left;
  for (const glyph of glyphsAlong(text, text.left, -MAX_START_HEIGHTS).glyphs) {
    const gap = (left - sideOf(glyph, 1, height)) / height;
    if (gap > (isWord(glyph) ? MAX_TEXT_GAP : MAX_ICON_GAP)) break;
    left = sideOf(glyph, -1, height);
  }
  return left - 0.2 * height;
}

function toolbarOf(text: Band): { field: Field; buttons: Buttons } | null {
  const left = startOf(text);
  const buttons = findButtons({ ...text, left });
  if (buttons?.kind !== "arrows") return null;
  const height = buttons.pitchPx / PITCH_HEIGHTS;
  const band = { ...text, left, height: () => height };
  const { glyphs, end } = glyphsAlong(band, left, MAX_LENGTH_HEIGHTS, Number.POSITIVE_INFINITY);
  let right = text.right + MAX_TEXT_GAP * height;
  for (const glyph of glyphs) {
    if (sideOf(glyph, -1, height) > right) break;
    right = Math.max(right, sideOf(glyph, 1, height) + MAX_TEXT_GAP * height);
  }
  // Nothing shows where the field ends, so it counts as cut there.
  const ends = { right: Math.min(right, end), cutLeft: false, cutRight: true };
  return { field: { ...band, ...ends, edges: "none" }, buttons };
}

/** A line of text with back and forward arrows before it, whichever way up that is. */
export function edgelessToolbar(view: View, line: Line): { field: Field; buttons: Buttons } | null {
  const text = straightBand(view, line, FIELD_SIZES * line.size);
  return toolbarOf(text) ?? toolbarOf(flipped(text));
}

/** Overexposure thins the arrows, and they are then too low for a band of the usual height. */
export function thinnedToolbar(view: View, line: Line): { field: Field; buttons: Buttons } | null {
  const tighter = { ...line, size: THINNED_SHARE * line.size };
  const text = straightBand(view, tighter, FIELD_SIZES * tighter.size);
  return isBurntOut(text) ? edgelessToolbar(view, tighter) : null;
}

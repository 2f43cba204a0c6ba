import type { Band } from "./band.ts";
import { type Glyph, glyphsAlong, isIcon, isWord } from "./glyphs.ts";

/** Firefox and Safari centre the field, which leaves this much room in a wide window. */
const REACH_HEIGHTS = 22;
const MIN_ARROW = 0.2;
/** From one button to the next, in heights of the field. */
const MIN_PITCH = 0.7;
const MAX_PITCH = 1.9;
const MAX_USUAL_PITCH = 1.45;

/** The navigation buttons to the left of a field. */
export interface Buttons {
  /** Back and forward, a back arrow and another button, or three icons at even distances. */
  readonly kind: "arrows" | "arrow" | "icons";
  readonly pitchPx: number;
  /** Where the first of them is and where the toolbar begins, in the field's view. */
  readonly first: number;
  readonly toolbarLeft: number;
}

export function findButtons(field: Band): Buttons | null {
  const height = field.height(field.left);
  const row = glyphsAlong(field, field.left - 0.12 * height, -REACH_HEIGHTS);
  const seen = row.glyphs.filter((glyph) => glyph.height >= 0.2);
  // Text between the buttons and the field would be the start of the address, left out of it.
  const word = seen.findIndex(isWord);
  const glyphs = (word < 0 ? seen : seen.slice(0, word)).reverse();
  /** The distance from an icon to the next, if that is an icon beside it. */
  const pitchAfter = (index: number): number => {
    const [icon, next] = [glyphs[index], glyphs[index + 1]];
    if (!icon || !next || !isIcon(icon) || !isIcon(next)) return Number.NaN;
    const pitch = (next.x - icon.x) / height;
    return pitch >= MIN_PITCH && pitch <= MAX_PITCH ? pitch : Number.NaN;
  };
  const arrow = glyphs.findIndex((icon, i) => icon.pointsLeft >= MIN_ARROW && pitchAfter(i) > 0);
  const even = glyphs.findIndex((_, i) => Math.abs(pitchAfter(i) - pitchAfter(i + 1)) < 0.15);
  if (arrow < 0 && even < 0) return null;
  const index = arrow < 0 ? even : arrow;
  const [first, second] = glyphs.slice(index) as [Glyph, Glyph];
  const arrows = second.pointsLeft <= -MIN_ARROW ? "arrows" : "arrow";
  return {
    kind: arrow < 0 ? "icons" : arrows,
    pitchPx: second.x - first.x,
    first: first.x,
    // Safari has its window's controls and its sidebar's button before the arrows.
    toolbarLeft: Math.max(row.end, first.x - (row.closed ? 6 : 1) * height),
  };
}

/** Moiré can give edges just above and below the text, which are too close for these buttons. */
export function suitsField(buttons: Buttons, field: Band): boolean {
  return buttons.pitchPx <= MAX_USUAL_PITCH * field.height(field.left);
}

export function hasArrow(buttons: Buttons | null): boolean {
  return buttons !== null && buttons.kind !== "icons";
}

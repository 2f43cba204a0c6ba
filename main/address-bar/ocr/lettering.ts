import { blur, refocus, strokeSpreadPx } from "./focus.ts";
import { evenOut } from "./ink.ts";
import { crop, type Plane } from "./plane.ts";
import { blurOf, strokesOf } from "./restore.ts";

/** With less blur a little sharpening does. With more, no work brings letters back. */
const [LEAST_RESTORED_PX, MOST_RESTORED_PX] = [1.7, 4.5];
/** Restored strokes keep some width of their own, so they need this share of a hairline's blur. */
const RESTORED_SHARE = 0.9;
/** The stroke spread at which the network reads best. It stumbles over crisp restored strokes. */
const NETWORK_SPREAD_PX = { plain: 1.5, restored: 1.8 };

/** A piece of text, which can be had at any sharpness. */
export interface Lettering {
  /** As it was photographed. */
  readonly ink: Plane;
  readonly blurPx: number;
  /** Of its strokes, with their own width. */
  readonly spreadPx: number;
  /** Without the blur, if there was much. */
  readonly strokes: Plane | null;
}

/** `measured` is the same text without any paper that was added around it. */
export function letteringOf(ink: Plane, measured = ink, mostBlurPx = Infinity): Lettering {
  const blurPx = Math.min(blurOf(measured), mostBlurPx);
  const isRestored = blurPx > LEAST_RESTORED_PX && blurPx < MOST_RESTORED_PX;
  const strokes = isRestored ? strokesOf(ink, blurPx) : null;
  return { ink, blurPx, spreadPx: strokeSpreadPx(measured), strokes };
}

export function columnsOf(whole: Lettering, left: number, right: number): Lettering {
  const box = { left, right, top: 0, bottom: whole.ink.height };
  return {
    ...whole,
    ink: crop(whole.ink, box),
    strokes: whole.strokes && crop(whole.strokes, box),
  };
}

/** The text with strokes of that spread. */
export function focused({ ink, spreadPx, strokes }: Lettering, toPx: number): Plane {
  return strokes ? blur(strokes, RESTORED_SHARE * toPx) : refocus(ink, spreadPx, toPx);
}

/** As the network reads it best, from 0 for paper to 1 for ink. */
export function legible(lettering: Lettering): Plane {
  const { plain, restored } = NETWORK_SPREAD_PX;
  const spreadPx = lettering.strokes ? restored : Math.min(lettering.spreadPx, plain);
  return evenOut(focused(lettering, spreadPx));
}

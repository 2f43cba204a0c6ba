// Text is thin strokes on bare paper. Knowing that, far more blur can be undone than by a filter.
import { blur, SMOOTHING_PX } from "./focus.ts";
import { type Plane, quantile } from "./plane.ts";

/** Letters are no lone lines, so their curvature overstates a wide blur. Fitted on known blurs. */
const [BLUR_SCALE, BLUR_POWER] = [1.03, 0.38];
/** More rounds begin to raise JPEG's ripples into dots. */
const ROUNDS = 40;
/** A price on all ink, as a share of the strongest, which keeps noise off the paper. */
const INK_COST = 0.01;

/**
 * The standard deviation of the photo's blur, from the energies of the first and second derivatives
 * both ways. From 1.5 pixels on it hardly depends on the letters or the font.
 */
export function blurOf(text: Plane): number {
  const { width, height, data } = blur(text, SMOOTHING_PX);
  let [slopes, bends] = [0, 0];
  for (let y = 1; y < height - 1; y++) {
    for (let at = y * width + 1; at < (y + 1) * width - 1; at++) {
      const here = data[at] as number;
      const right = (data[at + 1] as number) - here;
      const down = (data[at + width] as number) - here;
      slopes += right ** 2 + down ** 2;
      bends += (right + (data[at - 1] as number) - here) ** 2;
      bends += (down + (data[at - width] as number) - here) ** 2;
    }
  }
  const variance = bends > 0 ? (1.5 * slopes) / bends - SMOOTHING_PX ** 2 : 0;
  return BLUR_SCALE * Math.max(0, variance) ** BLUR_POWER;
}

/**
 * The least ink, nowhere below nought, that gives this picture under that blur. It is Beck and
 * Teboulle's FISTA, and knows no letters.
 */
export function strokesOf(ink: Plane, blurPx: number): Plane {
  const cost = INK_COST * quantile(ink.data, 0.98);
  const strokes = ink.data.map((value) => Math.max(0, value));
  const ahead = { ...ink, data: strokes.slice() };
  for (let round = 0; round < ROUNDS; round++) {
    const excess = blur(ahead, blurPx);
    for (let at = 0; at < strokes.length; at++)
      excess.data[at] = (excess.data[at] as number) - (ink.data[at] as number);
    const slopes = blur(excess, blurPx).data;
    const momentum = round / (round + 3);
    for (let at = 0; at < strokes.length; at++) {
      const next = Math.max(0, (ahead.data[at] as number) - (slopes[at] as number) - cost);
      ahead.data[at] = next + momentum * (next - (strokes[at] as number));
      strokes[at] = next;
    }
  }
  return { ...ink, data: strokes };
}

import type { GreyImage } from "../../photo/image.ts";
import { blur } from "./focus.ts";
import { type Box, crop, highest, quantile } from "./plane.ts";

/** PhotoAuth, section V-F: text counts as the bar's if this share of its box lies inside the bar. */
export const MIN_COVER_RATE = 0.8;

/** Of the busiest row's change. Rows with only ascenders or descenders have about this much. */
const TEXT_ROW_SHARE = 0.06;

function area({ left, top, right, bottom }: Box): number {
  return Math.max(0, right - left) * Math.max(0, bottom - top);
}

/** The share of the text's box that lies inside the bar. */
export function coverRate(text: Box, bar: Box): number {
  const shared = area({
    left: Math.max(text.left, bar.left),
    top: Math.max(text.top, bar.top),
    right: Math.min(text.right, bar.right),
    bottom: Math.min(text.bottom, bar.bottom),
  });
  return shared === 0 ? 0 : shared / area(text);
}

/** Follows the text in these columns up and down from the bar, beyond its edges if it goes on. */
export function textBox(image: GreyImage, bar: Box, left: number, right: number): Box {
  const { width, height, data } = blur(
    crop(image, { left, right, top: 0, bottom: image.height }),
    1,
  );
  // Letters change along a row, and the bar's own edges do not.
  const changes = Float32Array.from({ length: height }, (_, y) => {
    let sum = 0;
    for (let at = y * width + 2; at < (y + 1) * width; at++)
      sum += ((data[at] as number) - (data[at - 2] as number)) ** 2;
    return sum;
  });
  const first = Math.max(0, Math.round(bar.top));
  const most = highest(changes.subarray(first, Math.round(bar.bottom)));
  const noise = quantile(changes, 0.2);
  const isText = (y: number): boolean =>
    (changes[y] ?? 0) > noise + TEXT_ROW_SHARE * (most - noise);
  let top = changes.indexOf(most, first);
  let bottom = top + 1;
  while (isText(top - 1)) top--;
  while (isText(bottom)) bottom++;
  return { left, top, right, bottom };
}

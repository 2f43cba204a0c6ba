import type { GreyImage } from "../../photo/image.ts";
import type { View } from "./view.ts";

const MAX_PIXELS = 400_000;
/** Weaker slopes are noise and shading. */
const MIN_GRADIENT = 100;

/** Edges a quarter turn apart agree in four times their angle, so that is what is averaged. */
function dominantAngle({ width, height, data }: GreyImage): number {
  let [cos4, sin4] = [0, 0];
  const at = (index: number): number => data[index] as number;
  for (let y = 1; y < height - 1; y++) {
    for (let i = y * width + 1; i < (y + 1) * width - 1; i++) {
      // Scharr's weights, which favour no direction.
      const falling = at(i + width + 1) - at(i - width - 1);
      const rising = at(i - width + 1) - at(i + width - 1);
      const dx = 3 * (falling + rising) + 10 * (at(i + 1) - at(i - 1));
      const dy = 3 * (falling - rising) + 10 * (at(i + width) - at(i - width));
      const power = dx * dx + dy * dy;
      if (power < MIN_GRADIENT ** 2) continue;
      const cos2 = (dx * dx - dy * dy) / power;
      const sin2 = (2 * dx * dy) / power;
      cos4 += cos2 * cos2 - sin2 * sin2;
      sin4 += 2 * cos2 * sin2;
    }
  }
  return Math.atan2(sin4, cos4) / 4;
}

/** How far the desktop's edges are from the photo's rows and columns, within 45° either way. */
export function skewRadians({ levels }: View): number {
  const small = levels.find(({ image }) => image.data.length <= MAX_PIXELS);
  return dominantAngle((small ?? levels.at(-1) ?? levels[0]).image);
}

import type { GreyImage } from "../../photo/image.ts";
import { quantile } from "../ocr/plane.ts";
import type { View } from "./view.ts";

const MAX_PIXELS = 400_000;
/** Only this share of the pixels, those on the steepest edges, count. Moiré is gentler. */
const EDGE_SHARE = 0.02;

/** Edges a quarter turn apart agree in four times their angle, so that is what is averaged. */
function dominantAngle({ width, data }: GreyImage): number {
  const [across, down] = [new Float32Array(data.length), new Float32Array(data.length)];
  const at = (index: number): number => data[index] as number;
  for (let i = width + 1; i < data.length - width - 1; i++) {
    if ((i + 1) % width < 2) continue;
    // Scharr's weights, which favour no direction.
    const falling = at(i + width + 1) - at(i - width - 1);
    const rising = at(i - width + 1) - at(i + width - 1);
    across[i] = 3 * (falling + rising) + 10 * (at(i + 1) - at(i - 1));
    down[i] = 3 * (falling - rising) + 10 * (at(i + width) - at(i - width));
  }
  const powerAt = (i: number): number => (across[i] as number) ** 2 + (down[i] as number) ** 2;
  const some = Float32Array.from({ length: data.length / 13 }, (_, i) => powerAt(13 * i));
  // In a QR code the very steepest are the corners, which point the wrong way.
  const minPower = Math.min(
    quantile(some, 1 - EDGE_SHARE),
    quantile(some, 1 - EDGE_SHARE / 10) / 6,
  );
  let [cos4, sin4] = [0, 0];
  for (let i = 0; i < data.length; i++) {
    const power = powerAt(i);
    if (power <= minPower) continue;
    const angle = 4 * Math.atan2(down[i] as number, across[i] as number);
    cos4 += Math.sqrt(power) * Math.cos(angle);
    sin4 += Math.sqrt(power) * Math.sin(angle);
  }
  return Math.atan2(sin4, cos4) / 4;
}

/** How far the desktop's edges are from the photo's rows and columns, within 45° either way. */
export function skewRadians({ levels }: View): number {
  const small = levels.find(({ image }) => image.data.length <= MAX_PIXELS);
  return dominantAngle((small ?? levels.at(-1) ?? levels[0]).image);
}

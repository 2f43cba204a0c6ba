import type { GreyImage } from "../../photo/image.ts";

/** Perspective leans a letter by less than this many columns for each row. */
const MAX_LEAN = 0.3;
/** Less does no harm, and may be the letters' own. */
const MIN_LEAN = 0.04;
/** Strokes that lean this much more or less than the stems count for little. */
const LEAN_SPREAD = 0.2;
const ROUNDS = 12;
/** Across two columns, in grey levels. */
const MIN_STROKE = 12;
/** The lean changes along a bar, and matters at its start. */
const MEASURED_COLUMNS = 900;
/** The letters lie in this share of the strip's height. */
const TEXT_SHARE = 0.3;

function toneAt({ width, data }: GreyImage, x: number, y: number): number {
  const inside = Math.max(0, Math.min(width - 1.001, x));
  const at = y * width + (inside | 0);
  const tone = data[at] as number;
  return tone + (inside - (inside | 0)) * ((data[at + 1] as number) - tone);
}

/** The commonest lean of the strokes' sides, by mean shift from upright. */
function leanOf({ width, height, data }: GreyImage): number {
  const sides: { lean: number; weight: number }[] = [];
  for (
    let y = Math.round((height * (1 - TEXT_SHARE)) / 2);
    y < (height * (1 + TEXT_SHARE)) / 2;
    y++
  ) {
    for (let at = y * width + 1; at < y * width + Math.min(width - 1, MEASURED_COLUMNS); at++) {
      const across = (data[at + 1] as number) - (data[at - 1] as number);
      const down = (data[at + width] as number) - (data[at - width] as number);
      if (Math.abs(across) < Math.max(MIN_STROKE, Math.abs(down))) continue;
      sides.push({ lean: -down / across, weight: across * across });
    }
  }
  let common = 0;
  for (let round = 0; round < ROUNDS; round++) {
    let [sum, total] = [0, 0];
    for (const { lean, weight } of sides) {
      const share = weight * Math.exp(-0.5 * ((lean - common) / LEAN_SPREAD) ** 2);
      sum += share * lean;
      total += share;
    }
    common = sum / total || 0;
  }
  return Math.max(-MAX_LEAN, Math.min(MAX_LEAN, common));
}

/** Stands the letters up. A leaning l would be a slash, and that ends a host. */
export function standUpright(strip: GreyImage): GreyImage {
  const lean = leanOf(strip);
  if (Math.abs(lean) < MIN_LEAN) return strip;
  const { width, height } = strip;
  const data = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    const shift = lean * (y - height / 2);
    for (let x = 0; x < width; x++) data[y * width + x] = toneAt(strip, x + shift, y) + 0.5;
  }
  return { width, height, data };
}

import type { Plane } from "./plane.ts";

/** Takes the sensor's noise and the panel's grid out of the measurement of blur. */
export const SMOOTHING_PX = 1.5;
/** More rounds sharpen little further, and begin to raise JPEG's ripples into dots. */
const MOST_ROUNDS = 32;
/** A wider blur takes more rounds to undo. */
const ROUNDS_PER_SQUARE_PX = 10;

/** Blurs the rows and turns them into columns, so that twice is a blur both ways. */
function blurAcross({ width, height, data }: Plane, kernel: Float32Array): Plane {
  const reach = kernel.length >> 1;
  const row = new Float32Array(width + 2 * reach);
  const turned = new Float32Array(data.length);
  for (let y = 0; y < height; y++) {
    row.set(data.subarray(y * width, (y + 1) * width), reach);
    row.fill(row[reach] as number, 0, reach).fill(row[reach + width - 1] as number, reach + width);
    for (let x = 0, at = reach; x < width; x++, at++) {
      let sum = (kernel[reach] as number) * (row[at] as number);
      for (let tap = 1; tap <= reach; tap++) {
        const both = (row[at - tap] as number) + (row[at + tap] as number);
        sum += (kernel[reach + tap] as number) * both;
      }
      turned[x * height + y] = sum;
    }
  }
  return { width: height, height: width, data: turned };
}

export function blur(plane: Plane, sigmaPx: number): Plane {
  const reach = Math.ceil(2.5 * sigmaPx);
  const bell = Float32Array.from({ length: 2 * reach + 1 }, (_, tap) =>
    Math.exp(-0.5 * ((tap - reach) / sigmaPx) ** 2),
  );
  const total = bell.reduce((sum, weight) => sum + weight, 0);
  const kernel = bell.map((weight) => weight / total);
  return blurAcross(blurAcross(plane, kernel), kernel);
}

/**
 * The standard deviation across an upright stroke, of its own width and all blur together. For a
 * Gaussian line, the energies of the first and second derivatives are in the ratio 2σ² to 3.
 */
export function strokeSpreadPx(text: Plane): number {
  const { data } = blur(text, SMOOTHING_PX);
  let [slopes, bends] = [0, 0];
  for (let at = 1; at + 1 < data.length; at++) {
    const x = at % text.width;
    if (x === 0 || x === text.width - 1) continue;
    const rise = (data[at + 1] as number) - (data[at] as number);
    slopes += rise ** 2;
    bends += (rise - (data[at] as number) + (data[at - 1] as number)) ** 2;
  }
  return bends > 0 ? Math.sqrt(Math.max(0, (1.5 * slopes) / bends - SMOOTHING_PX ** 2)) : 0;
}

/** Blurs, or sharpens by Richardson and Lucy's method, so that strokes spread by `toPx`. */
export function refocus(ink: Plane, fromPx: number, toPx: number): Plane {
  const sigmaPx = Math.sqrt(Math.abs(fromPx ** 2 - toPx ** 2));
  if (sigmaPx < 0.3) return ink;
  if (fromPx < toPx) return blur(ink, sigmaPx);
  // The method needs every value to be above nought.
  const seen = ink.data.map((value) => Math.max(0, value) + 1);
  const sharp = { ...ink, data: seen.slice() };
  const rounds = Math.min(MOST_ROUNDS, 4 + ROUNDS_PER_SQUARE_PX * sigmaPx ** 2);
  for (let round = 0; round < rounds; round++) {
    const ratios = blur(sharp, sigmaPx).data;
    for (let at = 0; at < seen.length; at++)
      ratios[at] = (seen[at] as number) / (ratios[at] as number);
    const gains = blur({ ...ink, data: ratios }, sigmaPx).data;
    for (let at = 0; at < seen.length; at++)
      sharp.data[at] = (sharp.data[at] as number) * (gains[at] as number);
  }
  return { ...ink, data: sharp.data.map((value) => value - 1) };
}

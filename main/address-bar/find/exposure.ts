import { quantile } from "../ocr/plane.ts";
import { type Band, unroll } from "./band.ts";

/** From this grey level on, a light field and its toolbar can both come out as white. */
const BURNT_OUT = 248;
/** A photo's corners are darker, so a field like this one may be burnt out nearer the middle. */
const NEARLY_BURNT_OUT = 235;

function groundOf(band: Band): number {
  const grid = { from: band.left, stepPx: band.height(band.left) / 8, columns: 32, rows: 9 };
  return quantile(unroll(band, { ...grid, rowsPerHeight: 8 }).data, 0.7);
}

export function isBurntOut(band: Band): boolean {
  return groundOf(band) >= BURNT_OUT;
}

export function isNearlyBurntOut(band: Band): boolean {
  return groundOf(band) >= NEARLY_BURNT_OUT;
}

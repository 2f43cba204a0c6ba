import { quantile } from "../ocr/plane.ts";
import { type Band, unroll } from "./band.ts";

/** From this grey level on, a light field and its toolbar can both come out as white. */
const BURNT_OUT = 248;

export function isBurntOut(band: Band): boolean {
  const grid = { from: band.left, stepPx: band.height(band.left) / 8, columns: 32, rows: 9 };
  return quantile(unroll(band, { ...grid, rowsPerHeight: 8 }).data, 0.7) >= BURNT_OUT;
}

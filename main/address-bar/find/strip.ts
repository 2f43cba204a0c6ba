import type { GreyImage } from "../../photo/image.ts";
import { quantile } from "../ocr/plane.ts";
import type { BarStrip } from "../read-bar.ts";
import { type Band, unroll } from "./band.ts";
import type { Field } from "./trace.ts";

const BAR_PX = 64;
const MARGIN_PX = 16;
/** Far longer than the longest host, of 253 characters. */
const MAX_LENGTH_PX = 80 * BAR_PX;

/** The band from its left end, `BAR_PX` high, with its commonest tone outside the photo. */
function rectify(band: Band, lengthPx: number, marginX: number, marginY: number): GreyImage {
  const stepPx = band.height(band.left) / BAR_PX;
  const { width, height, data } = unroll(band, {
    from: band.left - marginX * stepPx,
    stepPx,
    columns: lengthPx + 2 * marginX,
    rows: BAR_PX + 2 * marginY,
    rowsPerHeight: BAR_PX,
  });
  const some = data.filter((tone, i) => i % 31 === 0 && !Number.isNaN(tone));
  const ground = quantile(some, 0.5);
  const pixels = new Uint8Array(data.length);
  for (let i = 0; i < data.length; i++) {
    pixels[i] = (Number.isNaN(data[i]) ? ground : (data[i] as number)) + 0.5;
  }
  return { width, height, data: pixels };
}

function lengthPxOf({ left, right, height }: Band): number {
  return Math.round((BAR_PX * (right - left)) / height(left));
}

export function stripOf(field: Field): BarStrip {
  const lengthPx = Math.min(lengthPxOf(field), MAX_LENGTH_PX);
  return {
    image: rectify(field, lengthPx, MARGIN_PX, MARGIN_PX),
    bar: {
      left: MARGIN_PX,
      top: MARGIN_PX,
      right: MARGIN_PX + lengthPx,
      bottom: MARGIN_PX + BAR_PX,
    },
    photoPxPerPx: field.height(field.left) / BAR_PX,
    cutLeft: field.cutLeft,
    cutRight: field.cutRight || lengthPx === MAX_LENGTH_PX,
  };
}

/** The text of a band without its edges, for so many of its heights at most. */
export function textStripOf(band: Band, heights: number): GreyImage {
  return rectify(band, Math.min(lengthPxOf(band), heights * BAR_PX), 0, -6);
}

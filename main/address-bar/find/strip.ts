import type { GreyImage } from "../../photo/image.ts";
import { type Plane, quantile } from "../ocr/plane.ts";
import type { BarStrip } from "../read-bar.ts";
import { type Band, unroll } from "./band.ts";
import { glyphsAlong, isWord, sideOf } from "./glyphs.ts";
import type { Field } from "./trace.ts";
import { standUpright } from "./upright.ts";

const BAR_PX = 64;
const MARGIN_PX = 16;
/** Far longer than the longest host, of 253 characters. */
const MAX_LENGTH_PX = 80 * BAR_PX;
/** A chip is nearer than this to the address. */
const MAX_GAP_HEIGHTS = 1.5;
/** Room for a security chip and a host's longest first label, and so for its first dot. */
const MAX_TEXT_HEIGHTS = 30;
/** The middle 48 of a band's rows hold its text and none of its edges. */
const [TEXT_ROWS, TEXT_PX_PER_HEIGHT] = [48, 60];

/** What lies outside the photo gets the median tone. */
function greyOf({ width, height, data }: Plane): GreyImage {
  const some = data.filter((tone, i) => i % 31 === 0 && !Number.isNaN(tone));
  const ground = quantile(some, 0.5);
  const pixels = new Uint8Array(data.length);
  for (let i = 0; i < data.length; i++) {
    pixels[i] = (Number.isNaN(data[i]) ? ground : (data[i] as number)) + 0.5;
  }
  return { width, height, data: pixels };
}

export function stripOf(field: Field): BarStrip {
  const stepPx = field.height(field.left) / BAR_PX;
  const lengthPx = Math.min(Math.round((field.right - field.left) / stepPx), MAX_LENGTH_PX);
  const plane = unroll(field, {
    from: field.left - MARGIN_PX * stepPx,
    stepPx,
    columns: lengthPx + 2 * MARGIN_PX,
    rows: BAR_PX + 2 * MARGIN_PX,
    rowsPerHeight: BAR_PX,
  });
  return {
    image: standUpright(greyOf(plane)),
    bar: {
      left: MARGIN_PX,
      top: MARGIN_PX,
      right: MARGIN_PX + lengthPx,
      bottom: MARGIN_PX + BAR_PX,
    },
    photoPxPerPx: stepPx,
    cutLeft: field.cutLeft,
  };
}

/** The start of a band's text, without its edges, for a rough reading. */
export function textStripOf(band: Band): GreyImage {
  const height = band.height(band.left);
  const from = band.left + 0.12 * height;
  const heights = Math.min(MAX_TEXT_HEIGHTS, (band.right - from) / height);
  const { glyphs } = glyphsAlong(band, from, heights, Number.POSITIVE_INFINITY);
  // Safari centres its address.
  const first = glyphs.find(isWord) ?? glyphs[0];
  const left = first ? Math.max(from, sideOf(first, -1, height) - height / 2) : from;
  // Blur can hide an address's dim start, and leave only its bright name.
  const last = glyphs.findLast(isWord);
  let end = last ? sideOf(last, 1, height) : left + height;
  for (const glyph of glyphs) {
    if (sideOf(glyph, -1, height) > end + MAX_GAP_HEIGHTS * height) break;
    end = Math.max(end, sideOf(glyph, 1, height));
  }
  const right = Math.min(band.right, end + height / 3);
  const stepPx = height / TEXT_PX_PER_HEIGHT;
  const columns = Math.max(0, Math.round((right - left) / stepPx));
  const grid = { from: left, stepPx, columns, rows: TEXT_ROWS, rowsPerHeight: TEXT_PX_PER_HEIGHT };
  return greyOf(unroll(band, grid));
}

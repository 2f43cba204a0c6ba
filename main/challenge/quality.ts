import type { PhotoProblem } from "../contract/hints.ts";
import type { GreyImage } from "../photo/image.ts";
import type { Layout } from "./layout.ts";
import type { Location } from "./locate.ts";
import type { FieldMeasurement } from "./patches.ts";
import { reduce } from "./reduce.ts";
import { CLIPPED_LEVEL } from "./window.ts";

/** Customers are asked to fill the view, and 40 % must still pass under tilt and lens bend. */
const MIN_FILL = 0.33;
/** An upright phone that crops a wide challenge to its own shape still sees 56 % of it. */
const MIN_VISIBLE_SHARE = 0.45;
/** Auto-exposure puts the field above 110. At half of that, JPEG rounds the probe away. */
const MIN_FIELD_LEVEL = 55;
/** Clipped pixels carry neither probe nor sensor pattern. A reflection may take some. */
const MAX_CLIPPED_SHARE = 0.5;
/** What a Gaussian blur of about two cells leaves of one cell's light. */
const MIN_SHARPNESS = 0.04;

/** The size at which an unreadable photo is looked at. A sharp edge is one pixel wide there. */
const OVERVIEW_SIDE_PX = 500;
/** An edge is measured over this many pixels of the overview, and needs this many grey levels. */
const EDGE_SPAN_PX = 8;
const MIN_EDGE_CONTRAST = 25;
/** A blur that defeats the QR reader spreads every edge over more than three of those pixels. */
const MIN_EDGE_STEEPNESS = 0.33;

function quantile(values: ArrayLike<number>, share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))] ?? 0;
}

/** How much of the frame the challenge spans, in the direction where that is more. */
function fillOf(photo: GreyImage, { columns, rows }: Layout, { warp }: Location): number {
  const corners = [warp(0, 0), warp(columns, 0), warp(0, rows), warp(columns, rows)];
  const extent = (values: number[]): number => Math.max(...values) - Math.min(...values);
  return Math.max(
    extent(corners.map(({ x }) => x)) / photo.width,
    extent(corners.map(({ y }) => y)) / photo.height,
  );
}

/** Why a photo of the right challenge needs a retake, or null if it does not. */
export function problemWithField(
  photo: GreyImage,
  layout: Layout,
  location: Location,
  { patches, visibleShare }: FieldMeasurement,
): PhotoProblem | null {
  if (fillOf(photo, layout, location) < MIN_FILL) return "too-far";
  if (visibleShare < MIN_VISIBLE_SHARE) return "too-close";
  const levels = patches.map(({ level }) => level);
  if (quantile(levels, 0.5) < MIN_FIELD_LEVEL) return "dark";
  const clipped = patches.reduce((sum, { clippedShare }) => sum + clippedShare, 0);
  if (clipped / patches.length > MAX_CLIPPED_SHARE) return "clipped";
  if (location.sharpness < MIN_SHARPNESS) return "blurred";
  return null;
}

/** The best advice for a photo in which no QR code could be read, going by its middle. */
export function problemWithoutCode(photo: GreyImage): PhotoProblem {
  const factor = Math.ceil(Math.max(photo.width, photo.height) / OVERVIEW_SIDE_PX);
  const { width, height, data } = reduce(photo, factor);
  const levels: number[] = [];
  let steepest = 0;
  let contrast = 0;
  for (let y = height >> 2; y < height - (height >> 2) - EDGE_SPAN_PX; y++) {
    for (let x = width >> 2; x < width - (width >> 2) - EDGE_SPAN_PX; x++) {
      const at = y * width + x;
      const level = data[at] as number;
      const change = (offset: number): number => Math.abs((data[at + offset] as number) - level);
      levels.push(level);
      steepest = Math.max(steepest, change(1), change(width));
      contrast = Math.max(contrast, change(EDGE_SPAN_PX), change(EDGE_SPAN_PX * width));
    }
  }
  if (levels.length === 0) return "code-unreadable";
  if (quantile(levels, 0.95) < MIN_FIELD_LEVEL) return "dark";
  if (quantile(levels, 1 - MAX_CLIPPED_SHARE) >= CLIPPED_LEVEL) return "clipped";
  if (contrast >= MIN_EDGE_CONTRAST && steepest < MIN_EDGE_STEEPNESS * contrast) return "blurred";
  return "code-unreadable";
}

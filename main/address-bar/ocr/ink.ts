import type { GreyImage } from "../../photo/image.ts";
import { type Box, columnOf, crop, highest, type Plane, quantile, sliding } from "./plane.ts";

/** The field's outline and focus ring lie in these rows at its top and bottom, and no text does. */
const RIM_PX = 8;
/** The tallest letters leave a third of a column free, so this share of it is surely paper. */
const PAPER_SHARE = 0.2;
/** Wider than a letter, and narrower than a chip, which has a paper of its own. */
const PAPER_REACH_PX = 8;
/** How far a chip's round end, blurred, reaches beyond the columns that have the chip's paper. */
const CHIP_END_PX = 14;
/** In grey levels. Text and noise change the paper's level by less. */
const LEAST_CHIP_STEP = 5;
/** Far enough to reach the letters on both sides of a dot or a hyphen. */
const CONTRAST_REACH_PX = 10;
/** A letter's own contrast also holds for its blurred flanks. */
const FLANK_PX = 3;
/** Firefox dims to 0.4. Whatever is much fainter is not raised further, or noise would be. */
const FAINTEST = 0.25;

/** How far each pixel of the field stands out from its paper, in grey levels, whatever the theme. */
export interface Ink extends Plane {
  /** Where its first pixel lies in the strip. */
  readonly left: number;
  readonly top: number;
}

/** Compares the middle rows with the outer ones where they change along the row, as only text does. */
function isLightOnDark({ width, height, data }: Plane): boolean {
  const level = (x: number, y: number): number => data[y * width + x] ?? 0;
  let excess = 0;
  for (let x = 0; x + 3 < width; x += 2) {
    const paper = (level(x, 3) + level(x, height - 4)) / 2;
    for (let y = height >> 2; y < height - (height >> 2); y++) {
      const [here, next] = [level(x, y), level(x + 3, y)];
      excess += ((here + next) / 2 - paper) * (here - next) ** 2;
    }
  }
  return excess > 0;
}

export function inkOf(image: GreyImage, bar: Box): Ink {
  const [left, top] = [Math.max(0, Math.ceil(bar.left)), Math.max(0, Math.round(bar.top) + RIM_PX)];
  const right = Math.max(left, Math.min(image.width, Math.floor(bar.right)));
  const bottom = Math.max(top, Math.min(image.height, Math.round(bar.bottom) - RIM_PX));
  const field = crop(image, { left, top, right, bottom });
  const { width, height, data } = field;
  const sign = isLightOnDark(field) ? 1 : -1;
  for (let at = 0; at < data.length; at++) data[at] = sign * (data[at] as number);
  const lows = Float32Array.from({ length: width }, (_, x) =>
    quantile(columnOf(field, x, 0, height), PAPER_SHARE),
  );
  const paper = sliding(lows, PAPER_REACH_PX, (near) => quantile(near, 0.5));
  // A chip's round end stands out from the paper beside it, but not from the chip's own.
  const chips = sliding(paper, CHIP_END_PX, highest).map((level, x) =>
    level - (paper[x] as number) >= LEAST_CHIP_STEP ? level - (paper[x] as number) : 0,
  );
  for (let at = 0; at < data.length; at++) {
    const ink = (data[at] as number) - (paper[at % width] as number);
    data[at] = Math.min(ink, Math.max(0, ink - (chips[at % width] as number)));
  }
  return { ...field, left, top };
}

/** The strongest ink of each column, in the rows that letters reach. */
export function peaksOf(ink: Plane): Float32Array {
  const margin = Math.round(ink.height / 6);
  return Float32Array.from({ length: ink.width }, (_, x) =>
    highest(columnOf(ink, x, margin, ink.height - margin)),
  );
}

/** Brings dim and bright letters alike to 1. */
export function evenOut(ink: Plane): Plane {
  const peaks = peaksOf(ink);
  const floor = Math.max(1, FAINTEST * highest(peaks));
  // A closing fills the gaps between letters, and leaves the step from dim to bright where it is.
  const raised = sliding(peaks, CONTRAST_REACH_PX + FLANK_PX, highest);
  const contrast = sliding(raised, CONTRAST_REACH_PX, (near) => Math.max(floor, Math.min(...near)));
  return {
    ...ink,
    data: ink.data.map((value, at) => value / (contrast[at % ink.width] as number)),
  };
}

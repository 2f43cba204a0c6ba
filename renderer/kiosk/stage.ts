import { DISPLAY_SIDE_PX } from "../net/limits.ts";

/** The window in CSS pixels, and how many device pixels each covers. */
export interface Viewport {
  readonly width: number;
  readonly height: number;
  readonly ratio: number;
}

/** In device pixels. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The canvas in the window's top left corner, the one place that is a whole pixel at any ratio. */
export interface Stage {
  readonly canvas: Size;
  /** What the challenge may fill. */
  readonly room: Size;
  readonly guide: "beside" | "below";
}

/** Four CSS pixels are a whole number of device pixels at every scale in steps of 25 %. */
const GRID_CSS_PX = 4;
/** Keeps the corner markers clear of a bezel's shadow. */
const MARGIN_CSS_PX = 16;
const GUIDE_SHARE = 0.23;
const MIN_GUIDE_CSS_PX = 240;

export function stageFor({ width, height, ratio }: Viewport): Stage {
  const guide = width >= height ? "beside" : "below";
  const guideCssPx = Math.max(MIN_GUIDE_CSS_PX, GUIDE_SHARE * Math.max(width, height));
  const toDevice = (cssPx: number): number =>
    Math.round(Math.max(1, Math.floor(cssPx / GRID_CSS_PX)) * GRID_CSS_PX * ratio);
  const canvas = {
    width: toDevice(guide === "beside" ? width - guideCssPx : width),
    height: toDevice(guide === "below" ? height - guideCssPx : height),
  };
  const inset = (sidePx: number): number => {
    const insidePx = sidePx - 2 * Math.round(MARGIN_CSS_PX * ratio);
    return Math.min(DISPLAY_SIDE_PX.max, Math.max(DISPLAY_SIDE_PX.min, insidePx));
  };
  return { canvas, room: { width: inset(canvas.width), height: inset(canvas.height) }, guide };
}

/** Where the challenge's top left pixel goes, or null if it would be cut off. */
export function placeChallenge(
  canvas: Size,
  challenge: Size,
): { left: number; top: number } | null {
  const left = Math.floor((canvas.width - challenge.width) / 2);
  const top = Math.floor((canvas.height - challenge.height) / 2);
  return left < 0 || top < 0 ? null : { left, top };
}

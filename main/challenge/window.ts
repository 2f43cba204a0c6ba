import type { GreyImage } from "../photo/image.ts";
import { BoxMeans } from "./box-means.ts";
import { areNear, type Layout, type Square } from "./layout.ts";
import { PROBE_DEVIATION } from "./probe.ts";
import { rectify, type Sampling } from "./rectify.ts";
import type { Point, Warp } from "./warp.ts";

/** A hundred windows of this side are ample evidence, and read a quarter of the field. */
export const WINDOW_CELLS = 32;
/** Cells this near to ink or to the challenge's edge show its blur and ringing. */
export const CLEARANCE_CELLS = 5;

/** How far alignment looks, in cells. The markers leave an error well below this. */
const SHIFT_REACH = 2;
/** A window with room for every shift. */
const DETAIL_SIDE = WINDOW_CELLS + 2 * SHIFT_REACH;
/** In standard deviations. Chance reaches it at one of the 25 shifts in one window of 170. */
const MIN_PEAK = 3.5;
/** A smaller correction is within the noise of its own estimate. */
const MIN_SHIFT_CELLS = 0.25;
/** In grey levels. Probe and sensor noise stay below this, so more is the panel's grid. */
const GRID_NOISE = 5;
/** JPEG leaves clipped white within a few levels of the top. */
export const CLIPPED_LEVEL = 252;
/** A window that is mostly ink has too few cells for a correlation of its own. */
const MIN_CLEAR_SHARE = 0.25;

/** The detail to look at: the mean of a small box of cells, less the mean of a larger one. */
export interface Band {
  readonly detailSide: number;
  readonly shadingSide: number;
}

/** Some of a window's cells: where each is in the detail, and what the probe added to it. */
interface CellSet {
  readonly places: Int32Array;
  readonly probe: Int8Array;
  readonly count: number;
}

export interface WindowCells {
  readonly aligning: CellSet;
  readonly scoring: CellSet;
}

export interface WindowMeasurement {
  readonly level: number;
  readonly clippedShare: number;
  /** How many cells were scored, and their detail's root mean square in grey levels. */
  readonly cells: number;
  readonly noise: number;
  readonly correlation: number;
}

interface Detail {
  readonly values: Float32Array;
  readonly level: number;
  readonly clippedShare: number;
}

/** Deals the cells that are clear of ink like the colours of a chessboard. Null if too few are. */
export function dealCells(window: Square, layout: Layout, probe: Int8Array): WindowCells | null {
  const isInk = new Uint8Array(WINDOW_CELLS ** 2);
  const clamp = (at: number): number => Math.max(0, Math.min(WINDOW_CELLS, at));
  for (const ink of [layout.code, ...layout.markers]) {
    if (!areNear(ink, window, CLEARANCE_CELLS)) continue;
    const x = ink.left - window.left - CLEARANCE_CELLS;
    const y = ink.top - window.top - CLEARANCE_CELLS;
    const side = ink.side + 2 * CLEARANCE_CELLS;
    for (let row = clamp(y); row < clamp(y + side); row++) {
      isInk.fill(1, row * WINDOW_CELLS + clamp(x), row * WINDOW_CELLS + clamp(x + side));
    }
  }
  const deal = (colour: number): CellSet => {
    const places = new Int32Array(WINDOW_CELLS ** 2 / 2);
    const values = new Int8Array(places.length);
    let count = 0;
    for (let y = 0; y < WINDOW_CELLS; y++) {
      const rowStart = (window.top + y) * layout.columns + window.left;
      for (let x = (y + colour) & 1; x < WINDOW_CELLS; x += 2) {
        if (isInk[y * WINDOW_CELLS + x]) continue;
        places[count] = (y + SHIFT_REACH) * DETAIL_SIDE + x + SHIFT_REACH;
        values[count++] = probe[rowStart + x] as number;
      }
    }
    return { places, probe: values, count };
  };
  const [aligning, scoring] = [deal(0), deal(1)];
  return scoring.count >= MIN_CLEAR_SHARE * scoring.places.length ? { aligning, scoring } : null;
}

function readDetail(
  photo: GreyImage,
  warp: Warp,
  corner: Point,
  band: Band,
  sampling: Sampling,
): Detail | null {
  const { detailSide, shadingSide } = band;
  const reach = shadingSide >> 1;
  const inset = reach - (detailSide >> 1);
  const margin = SHIFT_REACH + reach;
  const side = WINDOW_CELLS + 2 * margin;
  const cells = rectify(
    photo,
    warp,
    { left: corner.x - margin, top: corner.y - margin, side },
    sampling,
  );
  if (!cells) return null;
  const means = new BoxMeans(cells, side);
  const values = new Float32Array(DETAIL_SIDE ** 2);
  let clipped = 0;
  for (let y = 0; y < DETAIL_SIDE; y++) {
    for (let x = 0; x < DETAIL_SIDE; x++) {
      const level = means.of(x + inset, y + inset, detailSide, detailSide);
      values[y * DETAIL_SIDE + x] = level - means.of(x, y, shadingSide, shadingSide);
      if (level >= CLIPPED_LEVEL) clipped++;
    }
  }
  return { values, level: means.of(0, 0, side, side), clippedShare: clipped / values.length };
}

function noiseOf(values: Float32Array, { places, count }: CellSet): number {
  let energy = 0;
  for (let i = 0; i < count; i++) {
    const value = values[places[i] as number] as number;
    energy += value * value;
  }
  return Math.sqrt(energy / count);
}

/** How many grey levels of the detail follow the probe, at a shift of whole cells. */
function amplitudeAt(values: Float32Array, cells: CellSet, x: number, y: number): number {
  const { places, probe, count } = cells;
  const shift = y * DETAIL_SIDE + x;
  let product = 0;
  for (let i = 0; i < count; i++) {
    product += (values[(places[i] as number) + shift] as number) * (probe[i] as number);
  }
  return product / (count * PROBE_DEVIATION);
}

/** How far the probe is from where the markers put it, or null if there is nothing to correct. */
function findShift(values: Float32Array, cells: CellSet): Point | null {
  const at = (x: number, y: number): number =>
    Math.max(Math.abs(x), Math.abs(y)) > SHIFT_REACH
      ? 0
      : Math.max(0, amplitudeAt(values, cells, x, y));
  const standardError = noiseOf(values, cells) / Math.sqrt(cells.count);
  let peak = { x: 0, y: 0, height: at(0, 0) };
  // The whole search is needed only where the markers' prediction shows nothing.
  const reach = peak.height > MIN_PEAK * standardError ? 1 : SHIFT_REACH;
  // A blurred peak is broad, so a neighbour must beat the prediction by more than chance would.
  const toBeat = peak.height + standardError;
  for (let y = -reach; y <= reach; y++) {
    for (let x = -reach; x <= reach; x++) {
      const height = at(x, y);
      if (height > Math.max(toBeat, peak.height)) peak = { x, y, height };
    }
  }
  if (peak.height <= MIN_PEAK * standardError) return null;
  const centroid = (before: number, after: number): number =>
    (after - before) / (before + peak.height + after);
  const x = peak.x + centroid(at(peak.x - 1, peak.y), at(peak.x + 1, peak.y));
  const y = peak.y + centroid(at(peak.x, peak.y - 1), at(peak.x, peak.y + 1));
  return Math.hypot(x, y) >= MIN_SHIFT_CELLS ? { x, y } : null;
}

/**
 * Aligns a window on half of its cells and scores it on the other half. The search never sees the
 * probe values that are scored, so it cannot raise the score of a photo without the probe.
 * Null if the window is not wholly in the photo.
 */
export function measureWindow(
  photo: GreyImage,
  warp: Warp,
  { left, top }: Square,
  { aligning, scoring }: WindowCells,
  band: Band,
): WindowMeasurement | null {
  const quick = readDetail(photo, warp, { x: left, y: top }, band, "nearest");
  if (!quick) return null;
  const sampling = noiseOf(quick.values, aligning) > GRID_NOISE ? "interpolated" : "nearest";
  const readAt = ({ x, y }: Point): Detail =>
    readDetail(photo, warp, { x: left + x, y: top + y }, band, sampling) ?? quick;
  const predicted = sampling === "nearest" ? quick : readAt({ x: 0, y: 0 });
  const shift = findShift(predicted.values, aligning);
  const { values, level, clippedShare } = shift ? readAt(shift) : predicted;
  const noise = noiseOf(values, scoring);
  const correlation = noise > 0 ? amplitudeAt(values, scoring, 0, 0) / noise : 0;
  return { level, clippedShare, cells: scoring.count, noise, correlation };
}

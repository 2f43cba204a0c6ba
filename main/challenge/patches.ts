import type { GreyImage } from "../photo/image.ts";
import { FIELD_LEVEL, INK_LEVEL, type Layout, type Square } from "./layout.ts";
import type { Location } from "./locate.ts";
import type { Sighting } from "./marker.ts";
import { generateProbe, PROBE_DEVIATION, secretBytes } from "./probe.ts";
import type { PatchPlace } from "./types.ts";
import type { Point, Warp } from "./warp.ts";
import {
  type Band,
  CLEARANCE_CELLS,
  dealCells,
  measureWindow,
  WINDOW_CELLS,
  type WindowMeasurement,
} from "./window.ts";

/** What one patch of the field shows. */
export interface PatchMeasurement extends WindowMeasurement {
  /** In photo pixels. */
  readonly centre: Point;
  readonly sidePx: number;
  /** What the probe would give here, going by the nearest marker and the photo's noise. */
  readonly expectedCorrelation: number;
}

export interface FieldMeasurement {
  readonly patches: readonly PatchMeasurement[];
  /** The share of the field's patches that are in the photo. */
  readonly visibleShare: number;
}

interface Patch {
  readonly middle: Point;
  readonly side: number;
  readonly window: Square;
}

/** That makes 12 × 9 patches, enough to tell which parts of a photo hold the probe. */
const PATCHES_ON_LONG_SIDE = 12;
/** Removes shading and broad moiré, and only 4 % of the probe. */
const FINE_BAND: Band = { detailSide: 1, shadingSide: 5 };
/** A soft or small photo holds only the probe's coarse part. Finer detail in it is noise. */
const COARSE_BAND: Band = { detailSide: 3, shadingSide: 7 };
/** Below this, more of a cell's light falls on its neighbours than the fine band can use. */
const FINE_BAND_SHARPNESS = 0.2;
/** In grey levels. JPEG rounds away a probe this faint, while it keeps the markers' edges. */
const LOST_AMPLITUDE = 0.25;
/** In grey levels. A photo that looks cleaner than this has had its faint detail removed. */
const MIN_NOISE = 1;
/** As a share of the long side. Farther from every marker, the warp is only a guess. */
const TRUSTED_REACH = 0.2;

/** Tiles the challenge. The seed places each patch's window, so a forger cannot know it. */
function tile(layout: Layout, probeSeed: string): Patch[] {
  const width = layout.columns - 2 * CLEARANCE_CELLS;
  const height = layout.rows - 2 * CLEARANCE_CELLS;
  const wanted = Math.max(width, height) / PATCHES_ON_LONG_SIDE;
  const countAlong = (length: number): number =>
    Math.min(Math.round(length / wanted), Math.floor(length / WINDOW_CELLS));
  const [across, down] = [countAlong(width), countAlong(height)];
  const [stepX, stepY] = [width / across, height / down];
  const secret = secretBytes(probeSeed, "windows", 2 * across * down);
  return Array.from({ length: across * down }, (_, i) => {
    const left = CLEARANCE_CELLS + (i % across) * stepX;
    const top = CLEARANCE_CELLS + Math.floor(i / across) * stepY;
    return {
      middle: { x: left + stepX / 2, y: top + stepY / 2 },
      side: Math.sqrt(stepX * stepY),
      window: {
        left: Math.round(left + ((stepX - WINDOW_CELLS) * (secret[2 * i] as number)) / 255),
        top: Math.round(top + ((stepY - WINDOW_CELLS) * (secret[2 * i + 1] as number)) / 255),
        side: WINDOW_CELLS,
      },
    };
  });
}

function nearestTo(at: Point, sightings: readonly Sighting[], reach: number): Sighting | null {
  let nearest: Sighting | null = null;
  let nearestSquared = reach ** 2;
  for (const sighting of sightings) {
    const squared = (sighting.cell.x - at.x) ** 2 + (sighting.cell.y - at.y) ** 2;
    if (squared < nearestSquared) [nearest, nearestSquared] = [sighting, squared];
  }
  return nearest;
}

/** The probe's strength beside a marker, in grey levels, if the probe was on the screen. */
function expectedAmplitude({ contrast, sharpness }: Sighting, band: Band): number {
  const gain = contrast / (FIELD_LEVEL - INK_LEVEL);
  // A Gaussian blur keeps 1 / (2π × variance) of a cell's light, and a box adds its own variance.
  const boxVariance = (band.detailSide ** 2 - 1) / 12;
  const kept = 1 / (1 / Math.min(1, sharpness) + 2 * Math.PI * boxVariance);
  const amplitude = PROBE_DEVIATION * gain * (kept - 1 / band.shadingSide ** 2);
  return Math.max(0, amplitude - LOST_AMPLITUDE);
}

function pixelsPerCell(warp: Warp, { x, y }: Point): number {
  const [a, b, c] = [warp(x, y), warp(x + 1, y), warp(x, y + 1)];
  return Math.sqrt(Math.abs((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)));
}

function placeOf({ middle, side }: Patch, warp: Warp): PatchPlace {
  return { ...warp(middle.x, middle.y), side: side * pixelsPerCell(warp, middle) };
}

/** Every place in the photo at which `measureField` may report a patch. */
export function patchPlaces(layout: Layout, { warp }: Location, probeSeed: string): PatchPlace[] {
  return tile(layout, probeSeed).map((patch) => placeOf(patch, warp));
}

/** Measures the probe in each patch that is in the photo and not covered by the code. */
export function measureField(
  photo: GreyImage,
  layout: Layout,
  { warp, sightings, sharpness }: Location,
  probeSeed: string,
): FieldMeasurement {
  const probe = generateProbe(probeSeed, layout.columns * layout.rows);
  const band = sharpness >= FINE_BAND_SHARPNESS ? FINE_BAND : COARSE_BAND;
  const trustedReach = TRUSTED_REACH * Math.max(layout.columns, layout.rows);
  const patches: PatchMeasurement[] = [];
  let wanted = 0;
  for (const patch of tile(layout, probeSeed)) {
    const { middle, window } = patch;
    const cells = dealCells(window, layout, probe);
    if (!cells) continue;
    wanted++;
    const measured = measureWindow(photo, warp, window, cells, band);
    if (!measured) continue;
    const marker = nearestTo(middle, sightings, trustedReach);
    const amplitude = marker ? expectedAmplitude(marker, band) : 0;
    const promise = Math.min(1, amplitude / Math.max(measured.noise, MIN_NOISE));
    const { side: sidePx, ...centre } = placeOf(patch, warp);
    patches.push({
      ...measured,
      centre,
      sidePx,
      expectedCorrelation: (1 - measured.clippedShare) * promise,
    });
  }
  return { patches, visibleShare: patches.length / Math.max(1, wanted) };
}

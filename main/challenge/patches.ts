import type { GreyImage } from "../photo/image.ts";
import { areNear, FIELD_LEVEL, INK_LEVEL, type Layout, type Square } from "./layout.ts";
import type { Location } from "./locate.ts";
import type { Sighting } from "./marker.ts";
import { generateProbe, PROBE_DEVIATION, secretBytes } from "./probe.ts";
import { boxMeans, rectify } from "./rectify.ts";
import type { Point } from "./warp.ts";

/** What one patch of the field shows. */
export interface PatchMeasurement {
  /** In photo pixels. */
  readonly centre: Point;
  readonly sidePx: number;
  readonly level: number;
  readonly clippedShare: number;
  /** How many cells were scored. */
  readonly cells: number;
  readonly correlation: number;
  /** What the probe would give here, going by the nearest marker and the photo's noise. */
  readonly expectedCorrelation: number;
}

export interface FieldMeasurement {
  readonly patches: readonly PatchMeasurement[];
  /** The share of the field's patches that are in the photo. */
  readonly visibleShare: number;
}

/** About 12 × 9 patches on a usual challenge. */
const PATCH_CELLS = 60;
/** Only this much of a patch is read, at a secret place. It is ample evidence in a third the time. */
const WINDOW_CELLS = 32;
/** Subtracting the mean this far around removes shading and broad moiré, and 4 % of the probe. */
const SHADING_REACH = 2;
const SHADING_SIDE = 2 * SHADING_REACH + 1;
/** Cells this near to ink or to the challenge's edge show its blur and ringing. */
const CLEARANCE_CELLS = 5;
/** How far alignment looks, in cells. The markers leave an error well below this. */
const SHIFT_REACH = 2;
/** In standard deviations. Chance reaches it at one of the 25 shifts in one patch of 170. */
const MIN_PEAK = 3.5;
/** A smaller correction is within the noise of its own estimate. */
const MIN_SHIFT_CELLS = 0.25;
/** JPEG leaves clipped white within a few levels of the top. */
const CLIPPED_LEVEL = 252;
/** In grey levels. JPEG rounds away a probe this faint, while it keeps the markers' edges. */
const LOST_AMPLITUDE = 0.4;
/** In grey levels. A photo that looks cleaner than this has had its faint detail removed. */
const MIN_NOISE = 1;
/** As a share of the long side. Farther from every marker, the warp is only a guess. */
const TRUSTED_REACH = 0.2;

/** Cells of one window: where each is in the window, and where in the probe. */
interface CellSet {
  readonly inWindow: number[];
  readonly inProbe: number[];
}

interface Detail {
  readonly residual: Float32Array;
  readonly level: number;
  readonly clippedShare: number;
}

/** Deals the cells that are clear of ink into two sets, like the colours of a chessboard. */
function dealCells(window: Square, layout: Layout): [aligning: CellSet, scoring: CellSet] {
  const clear = new Uint8Array(WINDOW_CELLS ** 2).fill(1);
  for (const ink of [layout.code, ...layout.markers]) {
    if (!areNear(ink, window, CLEARANCE_CELLS)) continue;
    const clamp = (at: number): number => Math.max(0, Math.min(WINDOW_CELLS, at));
    const x = ink.left - window.left - CLEARANCE_CELLS;
    const y = ink.top - window.top - CLEARANCE_CELLS;
    const side = ink.side + 2 * CLEARANCE_CELLS;
    for (let row = clamp(y); row < clamp(y + side); row++) {
      clear.fill(0, row * WINDOW_CELLS + clamp(x), row * WINDOW_CELLS + clamp(x + side));
    }
  }
  const aligning: CellSet = { inWindow: [], inProbe: [] };
  const scoring: CellSet = { inWindow: [], inProbe: [] };
  for (let y = 0; y < WINDOW_CELLS; y++) {
    for (let x = 0; x < WINDOW_CELLS; x++) {
      const [column, row] = [window.left + x, window.top + y];
      const set = (column + row) & 1 ? scoring : aligning;
      if (!clear[y * WINDOW_CELLS + x]) continue;
      set.inWindow.push((y + SHIFT_REACH) * DETAIL_SIDE + x + SHIFT_REACH);
      set.inProbe.push(row * layout.columns + column);
    }
  }
  return [aligning, scoring];
}

/** A window with room for every shift. */
const DETAIL_SIDE = WINDOW_CELLS + 2 * SHIFT_REACH;

function readDetail(photo: GreyImage, { warp }: Location, corner: Point): Detail | null {
  const margin = SHIFT_REACH + SHADING_REACH;
  const side = WINDOW_CELLS + 2 * margin;
  const cells = rectify(photo, warp, { left: corner.x - margin, top: corner.y - margin, side });
  if (!cells) return null;
  const mean = boxMeans(cells, side);
  const residual = new Float32Array(DETAIL_SIDE ** 2);
  let clipped = 0;
  for (let y = 0; y < DETAIL_SIDE; y++) {
    for (let x = 0; x < DETAIL_SIDE; x++) {
      const level = cells[(y + SHADING_REACH) * side + x + SHADING_REACH] as number;
      residual[y * DETAIL_SIDE + x] = level - mean(x, y, SHADING_SIDE, SHADING_SIDE);
      if (level >= CLIPPED_LEVEL) clipped++;
    }
  }
  return { residual, level: mean(0, 0, side, side), clippedShare: clipped / residual.length };
}

function correlate(
  residual: Float32Array,
  probe: Int8Array,
  { inWindow, inProbe }: CellSet,
  shift: number,
): { correlation: number; noise: number } {
  let product = 0;
  let energy = 0;
  for (let i = 0; i < inWindow.length; i++) {
    const value = residual[(inWindow[i] as number) + shift] as number;
    product += value * (probe[inProbe[i] as number] as number);
    energy += value * value;
  }
  const noise = Math.sqrt(energy / inWindow.length);
  return {
    correlation: energy > 0 ? product / (inWindow.length * noise * PROBE_DEVIATION) : 0,
    noise,
  };
}

/** How far the probe is from where the markers put it, or null if there is nothing to correct. */
function findShift(residual: Float32Array, probe: Int8Array, cells: CellSet): Point | null {
  const at = (x: number, y: number): number =>
    Math.max(Math.abs(x), Math.abs(y)) > SHIFT_REACH
      ? 0
      : Math.max(0, correlate(residual, probe, cells, y * DETAIL_SIDE + x).correlation);
  const significant = MIN_PEAK / Math.sqrt(cells.inWindow.length);
  let peak = { x: 0, y: 0, height: at(0, 0) };
  // The whole search is needed only where the markers' prediction shows nothing.
  const reach = peak.height >= significant ? 1 : SHIFT_REACH;
  for (let y = -reach; y <= reach; y++) {
    for (let x = -reach; x <= reach; x++) {
      const height = at(x, y);
      if (height > peak.height) peak = { x, y, height };
    }
  }
  if (peak.height < significant) return null;
  const centroid = (before: number, after: number): number =>
    (after - before) / (before + peak.height + after);
  const x = peak.x + centroid(at(peak.x - 1, peak.y), at(peak.x + 1, peak.y));
  const y = peak.y + centroid(at(peak.x, peak.y - 1), at(peak.x, peak.y + 1));
  return Math.hypot(x, y) >= MIN_SHIFT_CELLS ? { x, y } : null;
}

/** The probe's strength in the photo near a cell, in grey levels, if it was on the screen. */
function expectedAmplitude(sightings: readonly Sighting[], at: Point, reach: number): number {
  let nearest: Sighting | undefined;
  let nearestSquared = reach ** 2;
  for (const sighting of sightings) {
    const squared = (sighting.cell.x - at.x) ** 2 + (sighting.cell.y - at.y) ** 2;
    if (squared < nearestSquared) [nearest, nearestSquared] = [sighting, squared];
  }
  if (!nearest) return 0;
  const gain = nearest.contrast / (FIELD_LEVEL - INK_LEVEL);
  const kept = Math.min(1, nearest.sharpness) - 1 / SHADING_SIDE ** 2;
  return Math.max(0, PROBE_DEVIATION * gain * kept - LOST_AMPLITUDE);
}

/** Tiles the challenge with patches, and places each one's window by the secret seed. */
function tile(layout: Layout, probeSeed: string): { bounds: Square; window: Square }[] {
  const width = layout.columns - 2 * CLEARANCE_CELLS;
  const height = layout.rows - 2 * CLEARANCE_CELLS;
  const across = Math.round(width / PATCH_CELLS);
  const down = Math.round(height / PATCH_CELLS);
  const [stepX, stepY] = [width / across, height / down];
  const secret = secretBytes(probeSeed, "windows", 2 * across * down);
  return Array.from({ length: across * down }, (_, i) => {
    const left = CLEARANCE_CELLS + (i % across) * stepX;
    const top = CLEARANCE_CELLS + Math.floor(i / across) * stepY;
    const side = Math.sqrt(stepX * stepY);
    return {
      bounds: { left: left + (stepX - side) / 2, top: top + (stepY - side) / 2, side },
      window: {
        left: Math.round(left + ((stepX - WINDOW_CELLS) * (secret[2 * i] as number)) / 255),
        top: Math.round(top + ((stepY - WINDOW_CELLS) * (secret[2 * i + 1] as number)) / 255),
        side: WINDOW_CELLS,
      },
    };
  });
}

/**
 * Aligns each patch on half of its cells and scores it on the other half. The search never sees
 * the probe values that are scored, so it cannot raise the score of a photo without the probe.
 */
export function measureField(
  photo: GreyImage,
  layout: Layout,
  location: Location,
  probeSeed: string,
): FieldMeasurement {
  const probe = generateProbe(probeSeed, layout.columns * layout.rows);
  const trustedReach = TRUSTED_REACH * Math.max(layout.columns, layout.rows);
  const patches: PatchMeasurement[] = [];
  let outside = 0;
  for (const { bounds, window } of tile(layout, probeSeed)) {
    const [aligning, scoring] = dealCells(window, layout);
    // A window that is mostly ink has too few cells for a correlation of its own.
    if (scoring.inWindow.length < WINDOW_CELLS ** 2 / 8) continue;
    const predicted = readDetail(photo, location, { x: window.left, y: window.top });
    if (!predicted) {
      outside++;
      continue;
    }
    const shift = findShift(predicted.residual, probe, aligning);
    const aligned =
      shift && readDetail(photo, location, { x: window.left + shift.x, y: window.top + shift.y });
    const { residual, level, clippedShare } = aligned ?? predicted;
    const { correlation, noise } = correlate(residual, probe, scoring, 0);

    const middle = { x: bounds.left + bounds.side / 2, y: bounds.top + bounds.side / 2 };
    const amplitude = expectedAmplitude(location.sightings, middle, trustedReach);
    const centre = location.warp(middle.x, middle.y);
    const right = location.warp(middle.x + 1, middle.y);
    const below = location.warp(middle.x, middle.y + 1);
    const cellAreaPx = Math.abs(
      (right.x - centre.x) * (below.y - centre.y) - (right.y - centre.y) * (below.x - centre.x),
    );
    patches.push({
      centre,
      sidePx: bounds.side * Math.sqrt(cellAreaPx),
      level,
      clippedShare,
      cells: scoring.inWindow.length,
      correlation,
      expectedCorrelation: (1 - clippedShare) * Math.min(1, amplitude / Math.max(noise, MIN_NOISE)),
    });
  }
  return { patches, visibleShare: patches.length / Math.max(1, patches.length + outside) };
}

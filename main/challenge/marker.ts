import type { GreyImage } from "../photo/image.ts";
import { BoxMeans } from "./box-means.ts";
import type { Square } from "./layout.ts";
import { rectify } from "./rectify.ts";
import type { Point, Warp } from "./warp.ts";

/** A dark square as the photo shows it. */
export interface Sighting {
  /** Its centre. */
  readonly cell: Point;
  readonly photo: Point;
  /** How many grey levels darker than the field it is. */
  readonly contrast: number;
  /** The share of one cell's light that stays in that cell: 1 when sharp, near 0 when blurred. */
  readonly sharpness: number;
}

/** As a share of the field's level. Markers are drawn at 0.55, and glare or blur lessen that. */
const MIN_DARKNESS = 0.12;

interface Edges {
  readonly offset: number;
  readonly contrast: number;
  readonly steepness: number;
}

function grow({ left, top, side }: Square, by: number): Square {
  return { left: left - by, top: top - by, side: side + 2 * by };
}

/** The position, to a cell, that is darker than all four of its sides. A bezel's edge is not. */
function search(
  photo: GreyImage,
  warp: Warp,
  marker: Square,
  rim: number,
  reach: number,
): Square | null {
  const area = grow(marker, rim + reach);
  const cells = rectify(photo, warp, area);
  if (!cells) return reach > 1 ? search(photo, warp, marker, rim, reach >> 1) : null;
  const means = new BoxMeans(cells, area.side);
  const { side } = marker;
  let best: Square | null = null;
  let bestDarkness = MIN_DARKNESS;
  for (let y = rim; y <= rim + 2 * reach; y++) {
    for (let x = rim; x <= rim + 2 * reach; x++) {
      const beside = Math.min(
        means.of(x - rim, y, rim, side),
        means.of(x + side, y, rim, side),
        means.of(x, y - rim, side, rim),
        means.of(x, y + side, side, rim),
      );
      const darkness = 1 - means.of(x, y, side, side) / beside;
      if (darkness > bestDarkness) {
        bestDarkness = darkness;
        best = { left: area.left + x, top: area.top + y, side };
      }
    }
  }
  // At the limit of the search, the square may cover only a part of a marker that lies beyond.
  const isAtLimit =
    best && Math.max(Math.abs(best.left - marker.left), Math.abs(best.top - marker.top)) === reach;
  return isAtLimit ? null : best;
}

/** Reads a profile that runs over `rim` light cells, the marker, and `rim` light cells again. */
function measureEdges(profile: readonly number[], rim: number): Edges | null {
  const middle = profile.length >> 1;
  const inside = ((profile[middle - 1] as number) + (profile[middle] as number)) / 2;
  const fromOutside = (levels: readonly number[]): Edges | null => {
    const outside = Math.max(...levels.slice(0, rim));
    const half = (outside + inside) / 2;
    const last = levels.findLastIndex((level, i) => i < middle && level > half);
    const [light, dark] = [levels[last], levels[last + 1]];
    if (light === undefined || dark === undefined || dark > half || outside <= inside) return null;
    return {
      offset: last + 0.5 + (light - half) / (light - dark) - rim,
      contrast: outside - inside,
      steepness: ((levels[rim - 1] as number) - (levels[rim] as number)) / (outside - inside),
    };
  };
  const near = fromOutside(profile);
  const far = fromOutside(profile.toReversed());
  if (!near || !far) return null;
  return {
    offset: (near.offset - far.offset) / 2,
    contrast: (near.contrast + far.contrast) / 2,
    steepness: Math.max(0, (near.steepness + far.steepness) / 2),
  };
}

function measure(photo: GreyImage, warp: Warp, at: Square, rim: number): [Edges, Edges] | null {
  const area = grow(at, rim);
  const cells = rectify(photo, warp, area);
  if (!cells) return null;
  const means = new BoxMeans(cells, area.side);
  // The marker's corners are rounded by blur, so the profiles leave them out.
  const [from, breadth] = [rim + 1, at.side - 2];
  const steps = Array.from({ length: area.side }, (_, i) => i);
  const across = measureEdges(
    steps.map((x) => means.of(x, from, 1, breadth)),
    rim,
  );
  const down = measureEdges(
    steps.map((y) => means.of(from, y, breadth, 1)),
    rim,
  );
  return across && down && [across, down];
}

/** Looks for a marker with `rim` light cells around it, within `reach` cells of its prediction. */
export function sightMarker(
  photo: GreyImage,
  warp: Warp,
  marker: Square,
  rim: number,
  reach: number,
): Sighting | null {
  const { side } = marker;
  const rough = search(photo, warp, marker, rim, reach);
  const first = rough && measure(photo, warp, rough, rim);
  if (!first) return null;
  // Steepness means something only once the edges lie on the borders between cells.
  const centred = { left: rough.left + first[0].offset, top: rough.top + first[1].offset, side };
  const second = measure(photo, warp, centred, rim);
  if (!second) return null;
  const [across, down] = second;
  return {
    cell: { x: marker.left + side / 2, y: marker.top + side / 2 },
    photo: warp(centred.left + across.offset + side / 2, centred.top + down.offset + side / 2),
    contrast: (across.contrast + down.contrast) / 2,
    sharpness: across.steepness * down.steepness,
  };
}

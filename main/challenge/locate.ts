import type { GreyImage } from "../photo/image.ts";
import type { Layout, Square } from "./layout.ts";
import { type Sighting, sightMarker } from "./marker.ts";
import type { QrCode } from "./qr.ts";
import { type Anchor, fitWarp, type Warp } from "./warp.ts";

/** Where a challenge is in a photo. */
export interface Location {
  readonly warp: Warp;
  readonly sightings: readonly Sighting[];
  /** The sightings' median, or 0 if there are none. */
  readonly sharpness: number;
}

/** The QR reader gives whole pixels of a reduced photo. Markers are measured at full size. */
const CODE_CORNER_ERROR_CELLS = 2;
const MARKER_ERROR_CELLS = 0.15;
/** In modules. It is quick, and a wider search for a finder could settle on the code's data. */
const NEAR_REACH = 1;
/** In modules. It covers the error of predicting one marker ahead, yet stays in the quiet zone. */
const FAR_REACH = 3;

function distance(a: Square, b: Square): number {
  return Math.hypot(
    a.left + a.side / 2 - b.left - b.side / 2,
    a.top + a.side / 2 - b.top - b.side / 2,
  );
}

/** Works outwards from the code. Each marker that is found improves the search for the next. */
export function locateChallenge(photo: GreyImage, layout: Layout, code: QrCode): Location {
  const { left, top, side } = layout.code;
  const span = Math.max(layout.columns, layout.rows);
  const anchors: Anchor[] = code.corners.map((corner, i) => ({
    cell: { x: left + (i === 1 || i === 2 ? side : 0), y: top + (i >= 2 ? side : 0) },
    photo: corner,
    errorCells: CODE_CORNER_ERROR_CELLS,
  }));
  const sightings: Sighting[] = [];
  let warp = fitWarp(anchors, span);

  const sight = (marker: Square, reachModules: number): boolean => {
    const { moduleSide } = layout;
    const sighting = sightMarker(photo, warp, marker, moduleSide, reachModules * moduleSide);
    if (!sighting) return false;
    sightings.push(sighting);
    anchors.push({ cell: sighting.cell, photo: sighting.photo, errorCells: MARKER_ERROR_CELLS });
    warp = fitWarp(anchors, span);
    return true;
  };

  for (const finder of layout.finders) sight(finder, NEAR_REACH);
  const missed = layout.markers
    .toSorted((a, b) => distance(a, layout.code) - distance(b, layout.code))
    .filter((marker) => !(sight(marker, NEAR_REACH) || sight(marker, FAR_REACH)));
  for (const marker of missed) sight(marker, FAR_REACH);
  const sharpnesses = Float64Array.from(sightings, ({ sharpness }) => sharpness).sort();
  return { warp, sightings, sharpness: sharpnesses[sharpnesses.length >> 1] ?? 0 };
}

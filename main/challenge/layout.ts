import { createHash } from "node:crypto";
import QRCode from "qrcode";
import type { Challenge } from "./types.ts";

/** Sensor pattern multiplies light, so the field is bright, with room left below clipping. */
export const FIELD_LEVEL = 200;
/** Dark enough for a QR reader under moiré, and bright enough to carry some sensor pattern. */
export const INK_LEVEL = 90;

/** At this many cells across, a cell spans 2 to 5 pixels of a usual photo on any display. */
const CELLS_ACROSS = 720;
/** A probe in 1 px cells reaches the photo with half the correlation. */
const MIN_CELL_PX = 2;
/** Makes the code about a quarter as tall as the challenge, so it covers 5 % of the field. */
const MODULES_ON_SHORT_SIDE = 110;
/** Enough markers to follow a lens's bend to a fraction of a cell. */
const MARKERS_ON_LONG_SIDE = 7;
const MARKERS_ON_SHORT_SIDE = 5;
/** In modules. The inset keeps a marker clear of the surround wherever it has moved. */
const MARKER_INSET = 8;
const MARKER_SIDE = 2;
const CORNER_MARKER_SIDE = 4;
/** The QR standard's margin, in modules. */
const QUIET_ZONE = 4;

/** Steps from the centre along the long and the short side. Neighbours differ in both. */
const PLACES = [
  [-1, -1],
  [1, 1],
  [0, -1],
  [-1, 1],
  [1, -1],
  [0, 1],
] as const;
/** One step of the code, as a share of each side. It stays away from corners that get cut off. */
const CODE_STEP = [0.23, 0.2] as const;
/** One step of the markers, in modules. */
const MARKER_STEP = [2.5, 1.5] as const;
/**
 * The code and each marker also stray by up to this many modules, as the payload decides. Two phones
 * held in one pose would otherwise share these edges, which would pass for a common sensor.
 */
const STRAY = 1;

/** In cells, from the challenge's top left corner. */
export interface Square {
  readonly left: number;
  readonly top: number;
  readonly side: number;
}

/** Where everything public is on a challenge. All lengths but `cellPx` are in cells. */
export interface Layout {
  readonly cellPx: number;
  readonly columns: number;
  readonly rows: number;
  readonly moduleSide: number;
  readonly code: Square;
  readonly darkModules: readonly Square[];
  /** The solid centres of the code's three finder patterns, which serve as markers too. */
  readonly finders: readonly Square[];
  readonly markers: readonly Square[];
}

export function cellSidePx(longSidePx: number): number {
  return Math.max(MIN_CELL_PX, Math.round(longSidePx / CELLS_ACROSS));
}

/** Whether two squares come within `gap` cells of each other. */
export function areNear(a: Square, b: Square, gap: number): boolean {
  const meet = (from: number, to: number): boolean =>
    from < to + b.side + gap && to < from + a.side + gap;
  return meet(a.left, b.left) && meet(a.top, b.top);
}

export function layOut({ payload, serial, width, height }: Challenge): Layout {
  const cellPx = cellSidePx(Math.max(width, height));
  const columns = Math.ceil(width / cellPx);
  const rows = Math.ceil(height / cellPx);
  const long = Math.max(columns, rows);
  const short = Math.min(columns, rows);
  const moduleSide = Math.max(2, Math.round(short / MODULES_ON_SHORT_SIDE));
  const [stepLong, stepShort] = PLACES[serial % PLACES.length] ?? PLACES[0];

  const outputLength = 2 * (1 + MARKERS_ON_LONG_SIDE * MARKERS_ON_SHORT_SIDE);
  const chance = createHash("shake256", { outputLength }).update(payload).digest().values();
  const stray = (at: number): number =>
    Math.round(at + STRAY * moduleSide * ((chance.next().value as number) / 127.5 - 1));

  const centredAt = (alongLong: number, alongShort: number, modules: number): Square => {
    const [x, y] = columns >= rows ? [alongLong, alongShort] : [alongShort, alongLong];
    const side = modules * moduleSide;
    return { left: stray(x - side / 2), top: stray(y - side / 2), side };
  };

  const { modules } = QRCode.create(payload, { errorCorrectionLevel: "M" });
  const code = centredAt(
    long * (0.5 + stepLong * CODE_STEP[0]),
    short * (0.5 + stepShort * CODE_STEP[1]),
    modules.size,
  );
  const inCode = (column: number, row: number, side: number): Square => ({
    left: code.left + column * moduleSide,
    top: code.top + row * moduleSide,
    side: side * moduleSide,
  });
  const darkModules: Square[] = [];
  for (let row = 0; row < modules.size; row++) {
    for (let column = 0; column < modules.size; column++) {
      if (modules.get(row, column)) darkModules.push(inCode(column, row, 1));
    }
  }
  const finders = [inCode(2, 2, 3), inCode(modules.size - 5, 2, 3), inCode(2, modules.size - 5, 3)];

  const inset = MARKER_INSET * moduleSide;
  const markers: Square[] = [];
  for (let i = 0; i < MARKERS_ON_LONG_SIDE; i++) {
    for (let j = 0; j < MARKERS_ON_SHORT_SIDE; j++) {
      const u = i / (MARKERS_ON_LONG_SIDE - 1);
      const v = j / (MARKERS_ON_SHORT_SIDE - 1);
      const marker = centredAt(
        inset + u * (long - 2 * inset) + stepLong * MARKER_STEP[0] * moduleSide,
        inset + v * (short - 2 * inset) + stepShort * MARKER_STEP[1] * moduleSide,
        Number.isInteger(u) && Number.isInteger(v) ? CORNER_MARKER_SIDE : MARKER_SIDE,
      );
      if (!areNear(marker, code, QUIET_ZONE * moduleSide)) markers.push(marker);
    }
  }
  return { cellPx, columns, rows, moduleSide, code, darkModules, finders, markers };
}

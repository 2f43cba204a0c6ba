import type { QrCode } from "../../challenge/qr.ts";
import type { Point } from "../../challenge/warp.ts";
import { alignedWith, depthBelow, depthOf, unroll } from "./band.ts";
import { glyphsAlong } from "./glyphs.ts";
import type { Survey, Toolbar } from "./survey.ts";
import type { Field } from "./trace.ts";
import { inView } from "./view.ts";

/** Up to the middle of the tabs, in heights from the field's middle. */
const SURROUNDINGS_HEIGHTS = 1.4;
/** Two toolbars' margins lie between two fields. A row of tabs has only the one. */
const MIN_FIELD_GAP_HEIGHTS = 0.22;
/** No toolbar goes on for longer after its field. */
const MAX_REST_HEIGHTS = 30;
/** Perspective leans a window's sides by less than this. */
const MAX_LEAN = 0.3;

/** Whether the other may be a real bar above it, whose buttons and host are out of the photo. */
function isCutBarAbove(bar: Field, other: Field): boolean {
  const aligned = alignedWith(bar, other);
  if (!aligned || other.edges !== "alike") return false;
  const isCut = aligned === other ? other.cutLeft : other.cutRight;
  const ratio = aligned.height(aligned.left) / bar.height(bar.left);
  const rise = -depthBelow(bar, aligned);
  const gap = rise - (1 + ratio) / 2;
  return isCut && ratio > 0.75 && rise > SURROUNDINGS_HEIGHTS && gap > MIN_FIELD_GAP_HEIGHTS;
}

/** A page can draw a toolbar at its top. Only the photo's part above can show that it is one. */
export function showsSurroundings({ field, buttons }: Toolbar, { candidates }: Survey): boolean {
  if (candidates.some((other) => isCutBarAbove(field, other.field))) return false;
  const height = field.height(field.left);
  const ends = [buttons.first, Math.min(field.right - height, field.left + 6 * height)];
  return ends.every((from) => {
    const grid = { from, stepPx: 1, columns: 1, rows: 3, rowsPerHeight: 1 / SURROUNDINGS_HEIGHTS };
    return !Number.isNaN(unroll(field, grid).data[0]);
  });
}

/** Where the tone after the field ends. Glare or moiré can end a field's edges long before that. */
export function groundRight(field: Field): number {
  return glyphsAlong(field, field.right + 0.12 * field.height(field.right), MAX_REST_HEIGHTS).end;
}

/** How far to the right a step down the page goes, by the code's own sides. */
function leanOf([a, b, c, d]: readonly [Point, Point, Point, Point]): number {
  const leans = [
    (b.x + c.x - a.x - d.x) / (b.y + c.y - a.y - d.y),
    (c.x + d.x - a.x - b.x) / (c.y + d.y - a.y - b.y),
  ];
  return leans.find((lean) => Math.abs(lean) <= MAX_LEAN) ?? 0;
}

/** Whether the whole code is below the toolbar, and its centre within the toolbar's width. */
export function liesBelow(toolbar: Toolbar, { corners }: QrCode): boolean {
  const { field, buttons } = toolbar;
  const place = (index: 0 | 1 | 2 | 3): Point => inView(field.view, corners[index]);
  const points = [place(0), place(1), place(2), place(3)] as const;
  if (!points.every((point) => depthOf(field, point) > 0.5)) return false;
  const x = points.reduce((sum, point) => sum + point.x / 4, 0);
  const y = points.reduce((sum, point) => sum + point.y / 4, 0);
  const atToolbar = x - leanOf(points) * (y - field.middle(x));
  return atToolbar >= buttons.toolbarLeft && (field.cutRight || atToolbar <= groundRight(field));
}

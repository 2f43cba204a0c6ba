import type { GreyImage } from "../photo/image.ts";
import type { Square } from "./layout.ts";
import type { Point, Warp } from "./warp.ts";

/** Samples along a cell's side. Sparser ones alias the panel's grid, and more only cost time. */
const TAPS_PER_PIXEL = 0.75;
const MIN_TAPS = 3;
const MAX_TAPS = 8;

function isInside({ width, height }: GreyImage, { x, y }: Point): boolean {
  return x >= 0 && y >= 0 && x < width && y < height;
}

/** Interpolation is three times as slow, and lets much less of a sharp panel grid through. */
export type Sampling = "nearest" | "interpolated";

function interpolate({ width, height, data }: GreyImage, x: number, y: number): number {
  const column = Math.min(width - 2, (x - 0.5) | 0);
  const row = Math.min(height - 2, (y - 0.5) | 0);
  const across = x - 0.5 - column;
  const at = row * width + column;
  const topLeft = data[at] as number;
  const bottomLeft = data[at + width] as number;
  const top = topLeft + ((data[at + 1] as number) - topLeft) * across;
  const bottom = bottomLeft + ((data[at + width + 1] as number) - bottomLeft) * across;
  return top + (bottom - top) * (y - 0.5 - row);
}

/** A straight run of samples through the photo, `taps` of them to a cell. */
interface Line extends Point {
  readonly stepX: number;
  readonly stepY: number;
  readonly taps: number;
}

function addNearest(
  photo: GreyImage,
  line: Line,
  cells: Float32Array,
  from: number,
  count: number,
): void {
  const { width, data } = photo;
  const { taps } = line;
  const share = 1 / (taps * taps);
  // Fixed-point offsets from the first pixel keep this loop, the hottest here, in integers.
  const origin = (Math.imul(line.y | 0, width) + (line.x | 0)) | 0;
  const stepX = (line.stepX * 0x10000) | 0;
  const stepY = (line.stepY * 0x10000) | 0;
  let x = ((line.x - (line.x | 0)) * 0x10000) | 0;
  let y = ((line.y - (line.y | 0)) * 0x10000) | 0;
  for (let at = from; at < from + count; at++) {
    let sum = 0;
    for (let tap = 0; tap < taps; tap++) {
      sum = (sum + (data[(origin + Math.imul(y >> 16, width) + (x >> 16)) | 0] as number)) | 0;
      x = (x + stepX) | 0;
      y = (y + stepY) | 0;
    }
    cells[at] = (cells[at] as number) + sum * share;
  }
}

function addInterpolated(
  photo: GreyImage,
  line: Line,
  cells: Float32Array,
  from: number,
  count: number,
): void {
  const { stepX, stepY, taps } = line;
  let { x, y } = line;
  for (let at = from; at < from + count; at++) {
    let sum = 0;
    for (let tap = 0; tap < taps; tap++) {
      sum += interpolate(photo, x, y);
      x += stepX;
      y += stepY;
    }
    cells[at] = (cells[at] as number) + sum / (taps * taps);
  }
}

/**
 * The photo's mean level over each cell of a small square, row by row, or null if the square is
 * not wholly in the photo. The square may start at a fraction of a cell.
 */
export function rectify(
  photo: GreyImage,
  warp: Warp,
  square: Square,
  sampling: Sampling = "nearest",
): Float32Array | null {
  const { left, top, side } = square;
  const a = warp(left, top);
  const b = warp(left + side, top);
  const c = warp(left, top + side);
  const d = warp(left + side, top + side);
  // Over so small a square, interpolating the corners only needs the centre put right.
  const centre = warp(left + side / 2, top + side / 2);
  const sagX = centre.x - (a.x + b.x + c.x + d.x) / 4;
  const sagY = centre.y - (a.y + b.y + c.y + d.y) / 4;
  if (![a, b, c, d].every(({ x, y }) => isInside(photo, { x: x + sagX, y: y + sagY }))) return null;

  const pixelsPerCell = Math.hypot(d.x - a.x, d.y - a.y) / (Math.SQRT2 * side);
  const taps = Math.min(MAX_TAPS, Math.max(MIN_TAPS, Math.round(TAPS_PER_PIXEL * pixelsPerCell)));
  const steps = side * taps;
  const addLine = sampling === "nearest" ? addNearest : addInterpolated;
  const cells = new Float32Array(side * side);
  for (let line = 0; line < steps; line++) {
    const down = (line + 0.5) / steps;
    const startX = a.x + (c.x - a.x) * down;
    const startY = a.y + (c.y - a.y) * down;
    const stepX = (b.x + (d.x - b.x) * down - startX) / steps;
    const stepY = (b.y + (d.y - b.y) * down - startY) / steps;
    const x = startX + sagX + stepX / 2;
    const y = startY + sagY + stepY / 2;
    addLine(photo, { x, y, stepX, stepY, taps }, cells, Math.floor(line / taps) * side, side);
  }
  return cells;
}

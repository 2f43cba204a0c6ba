import { type Plane, quantile } from "../ocr/plane.ts";
import { type Band, unroll } from "./band.ts";

const PER_HEIGHT = 24;
const ROWS = 25;
/** Icons keep this many rows away from the band's edges. */
const MARGIN_ROWS = 4;
/** A disabled arrow, small and blurred, differs from its toolbar by little more. */
const MIN_INK = 7;
const INK_OVER_NOISE = 2.5;
/** The parts of one icon, or the letters of a word, are no further apart. */
const MAX_GAP_COLUMNS = 3;
/** The ground has ended when its tone is off by this much for half a height. */
const GROUND_CHANGE = 12;

/** Something drawn on a band's ground. Its place is in the view, and its size in band heights. */
export interface Glyph {
  readonly x: number;
  readonly width: number;
  readonly height: number;
  /** 1 for "<", about half of that for an arrow to the left, 0 for a ring, and -1 for ">". */
  readonly pointsLeft: number;
  /** Whether the ground above and below it is bare, as it is not in a paragraph or a picture. */
  readonly standsFree: boolean;
}

export interface GlyphRow {
  readonly glyphs: readonly Glyph[];
  /** Where the ground's tone ends, or the search did. */
  readonly end: number;
  /** Whether the ground was seen to end inside the photo. */
  readonly closed: boolean;
}

export function isIcon({ width, height, standsFree }: Glyph): boolean {
  return standsFree && width >= 0.15 && width <= 0.8 && height >= 0.25;
}

/** Where a glyph begins (-1) or ends (1), on a band of that height. */
export function sideOf({ x, width }: Glyph, side: 1 | -1, heightPx: number): number {
  return x + (side * width * heightPx) / 2;
}

export function isWord({ width, height }: Glyph): boolean {
  return width > 0.9 && height >= 0.15;
}

/** Each column's median is its ground, and what differs from that is ink. */
function separate({ width, data }: Plane): { ground: Float32Array; ink: Plane } {
  const ground = new Float32Array(width);
  const height = ROWS - 2 * MARGIN_ROWS;
  const ink = new Float32Array(width * height);
  const column = new Float32Array(ROWS - 2);
  for (let x = 0; x < width; x++) {
    for (let y = 0; y < column.length; y++) column[y] = data[(y + 1) * width + x] as number;
    // Sorting puts NaN last.
    const tone = Number.isNaN(column.sort().at(-1))
      ? Number.NaN
      : (column[(ROWS >> 1) - 1] as number);
    ground[x] = tone;
    for (let y = 0; y < height; y++) {
      ink[y * width + x] = Math.abs((data[(y + MARGIN_ROWS) * width + x] as number) - tone) || 0;
    }
  }
  return { ground, ink: { width, height, data: ink } };
}

function groundEnd(ground: Float32Array, maxChange: number): { columns: number; closed: boolean } {
  let tone = quantile(ground.subarray(0, PER_HEIGHT), 0.5);
  let changed = 0;
  for (let x = 0; x < ground.length; x++) {
    const difference = (ground[x] as number) - tone;
    if (Number.isNaN(difference)) return { columns: x - changed, closed: changed > 0 };
    changed = Math.abs(difference) > maxChange ? changed + 1 : 0;
    if (changed === 0) tone += difference / PER_HEIGHT;
    if (changed > 0.7 * PER_HEIGHT) return { columns: x + 1 - changed, closed: true };
  }
  return { columns: ground.length, closed: false };
}

/** Measures the ink between two columns, in the plane's own pixels and direction. */
function measure(
  { width, height, data }: Plane,
  from: number,
  to: number,
  peak: number,
): Omit<Glyph, "standsFree"> {
  const at = (x: number, y: number): number => data[y * width + x] ?? 0;
  let [left, right, top, bottom] = [to, from, height, 0];
  for (let y = 0; y < height; y++) {
    for (let x = from; x < to; x++) {
      if (at(x, y) < 0.4 * peak) continue;
      [left, right] = [Math.min(left, x), Math.max(right, x + 1)];
      [top, bottom] = [Math.min(top, y), Math.max(bottom, y + 1)];
    }
  }
  // An arrowhead's strokes slant one way above its middle and the other way below.
  let [slant, energy] = [0, 0];
  for (let y = Math.max(1, top - 1); y < Math.min(height - 1, bottom + 1); y++) {
    for (let x = from; x < to; x++) {
      const [dx, dy] = [at(x + 1, y) - at(x - 1, y), at(x, y + 1) - at(x, y - 1)];
      slant += 2 * dx * dy * Math.sign((top + bottom - 1) / 2 - y);
      energy += dx * dx + dy * dy;
    }
  }
  const size = { width: right - left, height: bottom - top };
  return { x: (left + right) / 2, ...size, pointsLeft: slant / energy || 0 };
}

/** What is drawn along a band from `from`, for so many heights: leftwards if they are negative. */
export function glyphsAlong(
  band: Band,
  from: number,
  heights: number,
  maxGroundChange = GROUND_CHANGE,
): GlyphRow {
  const direction = Math.sign(heights);
  const stepPx = (direction * band.height(from)) / PER_HEIGHT;
  const grid = { from, stepPx, columns: Math.round(Math.abs(heights) * PER_HEIGHT), rows: ROWS };
  const plane = unroll(band, { ...grid, rowsPerHeight: PER_HEIGHT });
  const { ground, ink } = separate(plane);
  const { columns, closed } = groundEnd(ground, maxGroundChange);
  const peaks = new Float32Array(columns);
  for (let y = 0; y < ink.height; y++) {
    for (let x = 0; x < columns; x++) {
      peaks[x] = Math.max(peaks[x] as number, ink.data[y * ink.width + x] as number);
    }
  }
  // The emptiest columns show the noise, or the top row does where text fills them all.
  const noise = Math.min(quantile(peaks, 0.2), 3 * quantile(ink.data.subarray(0, columns), 0.5));
  const threshold = Math.max(MIN_INK, INK_OVER_NOISE * noise);
  const glyphs: Glyph[] = [];
  for (let x = 0; x < columns; x++) {
    if ((peaks[x] as number) < threshold) continue;
    const start = x;
    for (let next = x; next <= x + MAX_GAP_COLUMNS + 1; next++) {
      if ((peaks[next] ?? 0) >= threshold) x = next;
    }
    const peak = Math.max(...peaks.subarray(start, x + 1));
    const glyph = measure(ink, start, x + 1, peak);
    const standsFree = [1, ROWS - 2].every((y) => {
      const lane = plane.data.subarray(y * plane.width).subarray(Math.max(0, start - 2), x + 3);
      return Math.max(...lane) - Math.min(...lane) <= threshold + peak / 3;
    });
    glyphs.push({
      x: from + glyph.x * stepPx,
      width: glyph.width / PER_HEIGHT,
      height: glyph.height / PER_HEIGHT,
      pointsLeft: direction * glyph.pointsLeft,
      standsFree,
    });
  }
  return { glyphs, end: from + columns * stepPx, closed };
}

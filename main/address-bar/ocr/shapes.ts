// Letters as sharp ink, and as a lens spreads that ink. Lengths are in x-heights.
import {
  COLUMNS_PER_X_HEIGHT,
  distanceTo,
  type Glyph,
  heightOfRow,
  ROWS,
  type Segment,
} from "./glyphs.ts";

const PITCH = 1 / 16;
const STROKE_WIDTH = 0.16;
const DOT_WIDTH = 0.23;
/** What a stem lacks at an open end, once the pen's round tip is added. */
const SHORTFALL = 0.06;
/** In standard deviations. */
const BLUR_REACH = 3.2;

/** Level slices of ink, each with the places and the areas of its specks. */
export type Shape = readonly {
  readonly y: number;
  readonly specks: readonly { readonly x: number; readonly area: number }[];
}[];

/** How a shape lies on a line of text. */
export interface Pose {
  /** The line's column at the shape's origin. */
  readonly column: number;
  readonly stretch: number;
  readonly lean: number;
  readonly baseline: number;
  readonly xLine: number;
  /** By what share the parts above the x-line are higher than drawn. */
  readonly rise: number;
  /** Standard deviations. */
  readonly blurAcross: number;
  readonly blurDown: number;
}

/** Some columns of a line. */
export interface Patch {
  readonly from: number;
  readonly cells: Float32Array;
}

function lengthened([from, to]: Segment): Segment {
  if (Math.abs(from[0] - to[0]) > 0.03 || from[1] === to[1]) return [from, to];
  const end = ([x, y]: Segment[0]): Segment[0] => {
    if (y === 0.12) return [x, y - SHORTFALL];
    return [x, y === 0.88 || y > 1.15 ? y + SHORTFALL : y];
  };
  return [end(from), end(to)];
}

function shapeOf(segments: readonly Segment[]): Shape {
  const strokes = segments.map(lengthened);
  const xs = strokes.flat().map(([x]) => x);
  const [left, right] = [Math.min(...xs) - 2 * PITCH, Math.max(...xs) + 2.5 * PITCH];
  const depthAt = (x: number, y: number): number =>
    strokes.reduce((most, stroke) => {
      const isDot = stroke[0][0] === stroke[1][0] && stroke[0][1] === stroke[1][1];
      return Math.max(most, (isDot ? DOT_WIDTH : STROKE_WIDTH) / 2 - distanceTo(stroke, x, y));
    }, -1);
  const slices: Shape[number][] = [];
  for (let y = -8.5 * PITCH; y < 1.6; y += PITCH) {
    const specks: { x: number; area: number }[] = [];
    for (let x = left; x < right; x += PITCH) {
      const cover = Math.min(1, depthAt(x, y) / PITCH + 0.5);
      if (cover > 0) specks.push({ x, area: (cover * PITCH ** 2) / STROKE_WIDTH });
    }
    if (specks.length > 0) slices.push({ y, specks });
  }
  return slices;
}

const shapes = new WeakMap<Glyph, Shape>();

export function shapeOfGlyph(glyph: Glyph): Shape {
  const shape = shapes.get(glyph) ?? shapeOf(glyph.segments);
  shapes.set(glyph, shape);
  return shape;
}

/** An upright stroke whose ink adds up to `area`, where a stem of x-height has 1. */
export function bar(x: number, bottom: number, top: number, area: number): Shape {
  const specks = [-1, 0, 1].map((side) => ({ x: x + (side * STROKE_WIDTH) / 3, area: area / 9 }));
  return [1, 3, 5].map((sixth) => ({ y: bottom + (sixth * (top - bottom)) / 6, specks }));
}

const BELL_STEPS = 256;
const BELL = Float32Array.from({ length: Math.ceil(BLUR_REACH * BELL_STEPS) + 1 }, (_, step) =>
  Math.exp(-0.5 * (step / BELL_STEPS) ** 2),
);

function bell(deviations: number): number {
  const step = (Math.abs(deviations) * BELL_STEPS + 0.5) | 0;
  return step < BELL.length ? (BELL[step] as number) : 0;
}

export function blank([from, to]: readonly [number, number]): Patch {
  return { from, cells: new Float32Array((to - from) * ROWS) };
}

/** `patch` lies within `sum`. */
export function addTo(sum: Patch, { from, cells }: Patch, times: number): void {
  const shift = (from - sum.from) * ROWS;
  for (let at = 0; at < cells.length; at++) {
    sum.cells[at + shift] = (sum.cells[at + shift] as number) + times * (cells[at] as number);
  }
}

function paint({ from, cells }: Patch, shape: Shape, pose: Pose, times: number): void {
  const { baseline, xLine, blurDown } = pose;
  const across = new Float32Array(cells.length / ROWS);
  const spread = pose.blurAcross * COLUMNS_PER_X_HEIGHT;
  const scale = times / (Math.sqrt(2 * Math.PI) * blurDown);
  for (const { y, specks } of shape) {
    across.fill(0);
    let [first, last] = [across.length, 0];
    for (const { x, area } of specks) {
      const inLetter = x * (1 + pose.stretch) + pose.lean * (y - 0.5);
      const centre = pose.column - from + inLetter * COLUMNS_PER_X_HEIGHT;
      const left = Math.max(0, Math.ceil(centre - BLUR_REACH * spread));
      const right = Math.min(across.length - 1, Math.floor(centre + BLUR_REACH * spread));
      for (let at = left; at <= right; at++) {
        across[at] = (across[at] as number) + area * bell((at - centre) / spread);
      }
      first = Math.min(first, left);
      last = Math.max(last, right);
    }
    const height = baseline + (y + pose.rise * Math.max(0, y - 1)) * (xLine - baseline);
    for (let row = 0; row < ROWS; row++) {
      const weight = scale * bell((heightOfRow(row) - height) / blurDown);
      if (weight === 0) continue;
      for (let at = first; at <= last; at++) {
        const cell = at * ROWS + row;
        cells[cell] = (cells[cell] as number) + weight * (across[at] as number);
      }
    }
  }
}

/** The shapes together, blurred, in those columns. A long upright stroke peaks at `times`. */
export function painted(
  columns: readonly [number, number],
  pose: Pose,
  layers: readonly { readonly shape: Shape; readonly times: number }[],
): Patch {
  const patch = blank(columns);
  for (const { shape, times } of layers) if (times !== 0) paint(patch, shape, pose, times);
  return patch;
}

import { FOREIGN_FORMS, type Form, HOST_FORMS } from "./strokes.ts";

/** Text is compared with glyphs on this grid. Letters differ most in where their stems stand. */
export const COLUMNS_PER_X_HEIGHT = 16;
export const ROWS = 20;
/** A row's height above the baseline, in x-heights. */
export function heightOfRow(row: number): number {
  return (row - 4.5) / 8;
}
/** A stroke's standard deviation, in x-heights. At this softness one font is much like another. */
export const PEN = 0.12;
/** Blur takes more from a dot than from a line. */
const DOT_INK = 0.8;
/** Ascenders reach 1.33 x-heights in Inter and 1.5 in Cantarell. Descenders vary alike. */
const REACHES = [-0.06, 0.06];
const WIDTH_TOLERANCE = 0.22;
/** Any more, and a wide w would cover "vv". */
const MOST_EXTRA_COLUMNS = 3;

type Point = readonly [x: number, y: number];
export type Segment = readonly [from: Point, to: Point];

/** One form at one width and height. */
export interface Glyph {
  readonly symbol: string;
  /** In columns. */
  readonly advance: number;
  readonly usualAdvance: number;
  /** How far it is from its form's usual width, as a share of that. */
  readonly stretch: number;
  /** In x-heights from its origin. */
  readonly segments: readonly Segment[];
  /** Its cells, counted column by column within its own room, and the ink of each. */
  readonly cells: Int32Array;
  readonly inks: Float32Array;
  readonly energy: number;
}

function segmentsOf(stroke: string): Segment[] {
  const points: Point[] = [];
  let control: Point | null = null;
  for (const word of stroke.split(" ")) {
    const [x = 0, y = 0] = word
      .replace("^", "")
      .split(",")
      .map((value) => Number(value) / 100);
    const from = points.at(-1);
    if (control && from) {
      for (const t of [1 / 3, 2 / 3]) {
        const [a, b, c] = [(1 - t) ** 2, 2 * t * (1 - t), t * t];
        points.push([a * from[0] + b * control[0] + c * x, a * from[1] + b * control[1] + c * y]);
      }
    }
    control = word.startsWith("^") ? [x, y] : null;
    if (!control) points.push([x, y]);
  }
  return points
    .slice(0, Math.max(1, points.length - 1))
    .map((from, at) => [from, points[at + 1] ?? from]);
}

export function distanceTo(segment: Segment, x: number, y: number): number {
  const from = segment[0];
  const dx = segment[1][0] - from[0];
  const dy = segment[1][1] - from[1];
  const along = ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy || 1);
  const t = Math.max(0, Math.min(1, along));
  return Math.sqrt((x - from[0] - t * dx) ** 2 + (y - from[1] - t * dy) ** 2);
}

function draw(
  symbol: string,
  segments: Segment[],
  usualAdvance: number,
  extra: number,
  stretch: number,
): Glyph {
  const advance = usualAdvance + extra;
  const grid = new Float32Array(advance * ROWS);
  for (const segment of segments) {
    const [from, to] = segment;
    const weight = from[0] === to[0] && from[1] === to[1] ? DOT_INK : 1;
    const first = Math.floor(Math.min(from[0], to[0]) * COLUMNS_PER_X_HEIGHT) - 4;
    const last = Math.ceil(Math.max(from[0], to[0]) * COLUMNS_PER_X_HEIGHT) + 4;
    for (let column = Math.max(0, first); column <= Math.min(advance - 1, last); column++) {
      for (let row = 0; row < ROWS; row++) {
        const pens = distanceTo(segment, column / COLUMNS_PER_X_HEIGHT, heightOfRow(row)) / PEN;
        const cell = column * ROWS + row;
        if (pens < 2.2)
          grid[cell] = Math.max(grid[cell] as number, weight * Math.exp(-0.5 * pens * pens));
      }
    }
  }
  const cells = Int32Array.from(grid.keys()).filter((cell) => (grid[cell] as number) > 0);
  const inks = Float32Array.from(cells, (cell) => grid[cell] as number);
  const energy = inks.reduce((sum, ink) => sum + ink * ink, 0);
  return { symbol, advance, usualAdvance, stretch, segments, cells, inks, energy };
}

function glyphsOfForm([symbol, before, after, path]: Form): Glyph[] {
  const segments = path.split("|").flatMap(segmentsOf);
  const usual = Math.max(...segments.flat().map(([x]) => x)) * COLUMNS_PER_X_HEIGHT;
  const isTall = segments.flat().some(([, y]) => y > 1.05 || y < -0.1);
  const most = Math.min(MOST_EXTRA_COLUMNS, Math.round(usual * WIDTH_TOLERANCE));
  const glyphs: Glyph[] = [];
  for (let extra = -most; extra <= most; extra++) {
    const stretch = extra === 0 ? 0 : extra / usual;
    const advance = Math.round(usual + ((before + after) / 100) * COLUMNS_PER_X_HEIGHT);
    for (const reach of isTall ? REACHES : [0]) {
      const place = ([x, y]: Point): Point => [
        before / 100 + x * (1 + stretch),
        y > 1 ? y + reach : y < -0.1 ? y - reach : y,
      ];
      const placed = segments.map(([from, to]): Segment => [place(from), place(to)]);
      glyphs.push(draw(symbol, placed, advance, extra, stretch));
    }
  }
  return glyphs;
}

const FORMS = [...HOST_FORMS, ...FOREIGN_FORMS];
const drawn = new Map<string, Glyph[]>();

/** Empty for a symbol that has no form. */
export function glyphsOf(symbol: string): readonly Glyph[] {
  const glyphs = drawn.get(symbol) ?? FORMS.filter(([own]) => own === symbol).flatMap(glyphsOfForm);
  if (glyphs.length > 0) drawn.set(symbol, glyphs);
  return glyphs;
}

export function symbolsOf(forms: readonly Form[]): string[] {
  return [...new Set(forms.map(([symbol]) => symbol))];
}

// Blur closes the gap under an i's dot, but it changes neither the amount of ink above the stem nor
// where that ink lies. So the whole host is drawn blurred, and fitted to a line that is still soft.
import { type Details, detailsOf } from "./details.ts";
import type { Line } from "./fit.ts";
import { ROWS } from "./glyphs.ts";
import type { Placed } from "./layout.ts";
import { improve, type Shift, type Slope, type Unknown, unknown } from "./least-squares.ts";
import { quantile } from "./plane.ts";
import { addTo, blank, type Patch, type Pose, painted } from "./shapes.ts";

const ROUNDS = 4;
/** How far blur carries a letter's ink beyond its room, in columns. */
const FLANK = 7;
/** A slope is measured over this share of an unknown's leeway. */
const NUDGE = 0.15;
/** The grid is finer than a photo, and fonts differ smoothly, so this many cells share one error. */
const CELLS_PER_ERROR = 9;
/** The grid's rows cannot show a sharper line. */
const LEAST_BLUR = 0.07;

/** How far the ink is from a letter towards one of its look-alikes. */
export interface Likeness extends Shift {
  readonly lookAlike: string;
}

type Span = readonly [left: number, right: number];
type Common = Record<"lean" | "baseline" | "sag" | "xLine" | "blurAcross" | "blurDown", Unknown>;

interface Letter extends Details {
  readonly span: Span;
  readonly place: Record<"column" | "stretch" | "rise", Unknown>;
  readonly gain: Unknown;
  /** Of each part. */
  readonly amounts: readonly Unknown[];
}

function letterOf(
  { glyph, column }: Placed,
  details: Details,
  { cells }: Line,
  [left, right]: Span,
): Letter {
  const room = cells.subarray(column * ROWS, (column + glyph.advance) * ROWS);
  const freedom = "ijl".includes(glyph.symbol) ? 0.01 : 1;
  return {
    ...details,
    span: [Math.max(left, column - FLANK), Math.min(right, column + glyph.advance + FLANK)],
    place: {
      column: unknown(column, 1.5),
      stretch: unknown(0, 0.1 * freedom),
      rise: unknown(0, 0.25 * freedom),
    },
    gain: unknown(Math.max(0.2, quantile(room, 0.98)), 0.4),
    amounts: details.parts.map(({ usual, leeway }) => unknown(usual, leeway)),
  };
}

function poseOf({ place }: Letter, common: Common, [left, right]: Span): Pose {
  const drop = common.sag.value * ((place.column.usual - left) / (right - left) - 0.5);
  return {
    column: place.column.value,
    stretch: place.stretch.value,
    rise: place.rise.value,
    lean: common.lean.value,
    baseline: common.baseline.value + drop,
    xLine: common.xLine.value + drop,
    blurAcross: Math.max(LEAST_BLUR, common.blurAcross.value),
    blurDown: Math.max(LEAST_BLUR, common.blurDown.value),
  };
}

function drawn({ span, body, parts, amounts }: Letter, pose: Pose): Patch {
  const layers = parts.map(({ shape }, at) => ({ shape, times: (amounts[at] as Unknown).value }));
  return painted(span, pose, [{ shape: body, times: 1 }, ...layers]);
}

/** Takes the letters out of `residual`, and gives the slopes of all that they depend on. */
function linearise(letters: Letter[], common: Common, span: Span, residual: Patch): Slope[] {
  const shared = Object.values(common).map((of) => ({ ...blank(span), of }));
  const slopes = letters.flatMap((letter) => {
    const pose = poseOf(letter, common, span);
    const [now, gain] = [drawn(letter, pose), letter.gain.value];
    addTo(residual, now, -gain);
    const own = Object.values(letter.place).map((of) => ({ ...blank(letter.span), of }));
    for (const slope of [...own, ...shared]) {
      const { value, leeway } = slope.of;
      slope.of.value += NUDGE * leeway;
      addTo(slope, drawn(letter, poseOf(letter, common, span)), gain / (NUDGE * leeway));
      addTo(slope, now, -gain / (NUDGE * leeway));
      slope.of.value = value;
    }
    const parts = letter.parts.map(({ shape }, at) => ({
      ...painted(letter.span, pose, [{ shape, times: gain }]),
      of: letter.amounts[at] as Unknown,
    }));
    return [...own, { ...now, of: letter.gain }, ...parts];
  });
  return [...slopes, ...shared];
}

function rootMeanSquare(cells: Float32Array): number {
  return Math.sqrt(cells.reduce((sum, cell) => sum + cell * cell, 0) / cells.length);
}

/** For each placed letter. `spread` is that of the line's strokes, in x-heights. */
export function likenessesOf(raw: Line, placed: readonly Placed[], spread: number): Likeness[][] {
  const last = placed.at(-1) as Placed;
  const span: Span = [(placed[0] as Placed).column, last.column + last.glyph.advance];
  const inSpan = ({ cells }: Line): Float32Array => cells.subarray(span[0] * ROWS, span[1] * ROWS);
  const strongest = quantile(inSpan(raw), 0.98);
  const line = { ...raw, cells: raw.cells.map((ink) => ink / strongest) };
  const letters = placed.map((letter, at) =>
    letterOf(letter, detailsOf(letter.glyph, placed[at - 1]?.glyph), line, span),
  );
  const common: Common = {
    lean: unknown(0, 0.05),
    baseline: unknown(0, 0.05),
    sag: unknown(0, 0.05),
    xLine: unknown(1, 0.05),
    blurAcross: unknown(1.2 * spread, 0.04),
    blurDown: unknown(1.2 * spread, 0.04),
  };
  const paper: Slope = { ...blank(span), of: unknown(0, 0.1) };
  paper.cells.fill(1);
  const step = (): ReturnType<typeof improve> => {
    const residual = { from: span[0], cells: inSpan(line).map((ink) => ink - paper.of.value) };
    const slopes = linearise(letters, common, span, residual);
    const noise = rootMeanSquare(residual.cells) * Math.sqrt(CELLS_PER_ERROR);
    return improve([...slopes, paper], residual, noise);
  };
  for (let round = 1; round < ROUNDS; round++) step();
  const shiftOf = step();
  return letters.map(({ lookAlikes, amounts }) =>
    Object.entries(lookAlikes).map(([lookAlike, by]) => ({ lookAlike, ...shiftOf(amounts, by) })),
  );
}

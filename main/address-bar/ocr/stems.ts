// i, j and l are one stem each, so their look-alikes differ by too little ink to move a whole
// glyph's score. Each measurement here compares a part of the letter with the letter's own stem.
import type { Line } from "./fit.ts";
import { COLUMNS_PER_X_HEIGHT, ROWS } from "./glyphs.ts";
import type { Placed } from "./layout.ts";

/** Rows of the grid: the body, the gap under an i's dot, that dot, and where ł is crossed. */
const BODY = [7, 8, 9, 10];
const GAP = [13, 14];
const DOT = [14, 15, 16, 17];
const CROSSED = [8, 9, 10, 11, 12];
/** In columns: clear of the stem, and short of the next letter. */
const ASIDE = 3;
/** A crossing stroke ends sooner. Blur brings this share of a neighbour's ink from twice as far. */
const [ARM, LEAK] = [2.5, 0.3];

/** Each limit parts what plain and disguised letters measured, in five fonts and two browsers. */
const LEAST_DOT = 0.7;
const MOST_WING = 0.24;
/** An f's hook ends over the i after it. */
const MOST_WING_AFTER_F = 0.85;
const LEAST_DIP_OF_I = 0.08;
/** Moiré dents an l. A sharp photo can allow for that, since an i then dips by half or more. */
const MOST_DIP_OF_L = { sharp: 0.28, soft: 0.12 };
/** No l has dipped by more than 0.2. */
const CLEAR_DIP = 0.3;
const SHARP_SPREAD = 0.095;
const MOST_CROSS = 0.25;

interface Stem {
  /** The ink where an i has its dot, in rows of stem. */
  readonly dot: number;
  /** How much wider than the stem that ink is, on its left and on its right. */
  readonly wings: readonly [number, number];
  /** By what share the ink dips between the body and the top. */
  readonly dip: number;
  /** How far a stroke stands out on both sides of the body. */
  readonly cross: number;
}

function measureStem({ cells }: Line, { glyph, column }: Placed): Stem {
  const ink = (x: number, row: number): number => {
    const left = Math.floor(x);
    return (
      (cells[left * ROWS + row] ?? 0) * (1 - x + left) +
      (cells[(left + 1) * ROWS + row] ?? 0) * (x - left)
    );
  };
  const sum = (x: number, rows: readonly number[]): number =>
    rows.reduce((total, row) => total + ink(x, row), 0);
  const expected = column + (glyph.segments[0]?.[0][0] ?? 0) * COLUMNS_PER_X_HEIGHT;
  const ridge = (x: number): number => sum(x - 1, BODY) + sum(x, BODY) + sum(x + 1, BODY);
  const x = Array.from({ length: 17 }, (_, step) => expected + (step - 8) / 4).reduce((a, b) =>
    ridge(b) > ridge(a) ? b : a,
  );
  const body = sum(x, BODY) / BODY.length;
  const wing = (side: number): number =>
    sum(x + side, DOT) / sum(x, DOT) - sum(x + side, BODY) / sum(x, BODY);
  const dips = GAP.map(
    (row) => 1 - ink(x, row) / Math.min(body, Math.max(ink(x, row + 1), ink(x, row + 2))),
  );
  const arm = (side: number, row: number): number =>
    ink(x + side, row) - LEAK * ink(x + 2 * side, row);
  const beside = (row: number): number => Math.min(arm(-ARM, row - 1), arm(ARM, row)) / body;
  return {
    dot: sum(x, DOT) / body,
    wings: [wing(-ASIDE), wing(ASIDE)],
    dip: Math.max(...dips),
    cross: Math.max(...CROSSED.map(beside)) - Math.min(beside(7), beside(8), beside(14)),
  };
}

/** Whether paper plainly parts the stem from a dot above it, so that it is no l. */
export function showsGap(line: Line, letter: Placed): boolean {
  return measureStem(line, letter).dip >= CLEAR_DIP;
}

/** Whether an i, j or l is that very letter, and not ı, í, ì, î, ï, ī, ł or one of the others. */
export function isPlainStem(line: Line, letter: Placed, before: string, spread: number): boolean {
  const { symbol } = letter.glyph;
  if (!["i", "j", "l"].includes(symbol)) return true;
  const { dot, wings, dip, cross } = measureStem(line, letter);
  const mostDip = spread <= SHARP_SPREAD ? MOST_DIP_OF_L.sharp : MOST_DIP_OF_L.soft;
  if (symbol === "l") return dip <= mostDip && cross <= MOST_CROSS;
  const mostLeft = before === "f" ? MOST_WING_AFTER_F : MOST_WING;
  return dot >= LEAST_DOT && dip >= LEAST_DIP_OF_I && wings[0] <= mostLeft && wings[1] <= MOST_WING;
}

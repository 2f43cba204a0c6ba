import { ROWS } from "./glyphs.ts";
import type { Patch } from "./shapes.ts";

/** A number that a picture depends on, and what is expected of it before the picture is seen. */
export interface Unknown {
  value: number;
  readonly usual: number;
  /** A standard deviation. */
  readonly leeway: number;
}

export function unknown(usual: number, leeway: number): Unknown {
  return { value: usual, usual, leeway };
}

/** How the picture changes for each unit of an unknown. */
export interface Slope extends Patch {
  readonly of: Unknown;
}

function product(a: Patch, b: Patch): number {
  const shift = (b.from - a.from) * ROWS;
  const end = Math.min(a.cells.length, b.cells.length + shift);
  let sum = 0;
  for (let at = Math.max(0, shift); at < end; at++) {
    sum += (a.cells[at] as number) * (b.cells[at - shift] as number);
  }
  return sum;
}

/** Cholesky's lower triangle, in place. */
function factorise(rows: readonly Float64Array[]): void {
  rows.forEach((row, i) => {
    // Letters far apart share no cells, so most rows begin with noughts, which stay so.
    const first = row.findIndex((value) => value !== 0);
    for (let j = first; j <= i; j++) {
      const other = rows[j] as Float64Array;
      let rest = row[j] as number;
      for (let k = first; k < j; k++) rest -= (row[k] as number) * (other[k] as number);
      row[j] = j === i ? Math.sqrt(rest) : rest / (other[j] as number);
    }
  });
}

function forward(lower: readonly Float64Array[], values: Float64Array): Float64Array {
  const first = values.findIndex((value) => value !== 0);
  for (let i = Math.max(0, first); i < lower.length; i++) {
    const row = lower[i] as Float64Array;
    let rest = values[i] as number;
    for (let k = Math.max(0, first); k < i; k++) rest -= (row[k] as number) * (values[k] as number);
    values[i] = rest / (row[i] as number);
  }
  return values;
}

function backward(lower: readonly Float64Array[], values: Float64Array): Float64Array {
  for (let i = lower.length - 1; i >= 0; i--) {
    const row = lower[i] as Float64Array;
    const value = (values[i] as number) / (row[i] as number);
    values[i] = value;
    for (let k = 0; k < i; k++) values[k] = (values[k] as number) - (row[k] as number) * value;
  }
  return values;
}

/** How far a picture is from what is usual (0) towards some alternative (1). */
export interface Shift {
  readonly share: number;
  /** Its standard error, which allows for what all the other unknowns could explain. */
  readonly error: number;
}

/**
 * Moves the unknowns by one step of Gauss and Newton, for cells with that much noise. What it
 * returns weighs an alternative, in which the usual values of some unknowns are higher `by` so much.
 */
export function improve(
  slopes: readonly Slope[],
  residual: Patch,
  noise: number,
): (some: readonly Unknown[], by: readonly number[]) => Shift {
  const lower = slopes.map((slope, i) =>
    Float64Array.from({ length: i + 1 }, (_, j) => {
      const seen = product(slope, slopes[j] as Slope) / noise ** 2;
      return j === i ? seen + slope.of.leeway ** -2 : seen;
    }),
  );
  factorise(lower);
  const pulls = Float64Array.from(slopes, (slope) => {
    const { value, usual, leeway } = slope.of;
    return product(slope, residual) / noise ** 2 + (usual - value) / leeway ** 2;
  });
  const steps = backward(lower, forward(lower, pulls));
  slopes.forEach(({ of }, i) => {
    of.value += steps[i] as number;
  });
  return (some, by) => {
    const weights = new Float64Array(slopes.length);
    let [seen, information] = [0, 0];
    some.forEach((of, at) => {
      const weight = (by[at] as number) / of.leeway ** 2;
      weights[slopes.findIndex((slope) => slope.of === of)] = weight;
      seen += weight * (of.value - of.usual);
      information += weight * (by[at] as number);
    });
    for (const unseen of forward(lower, weights)) information -= unseen ** 2;
    return { share: seen / information, error: information ** -0.5 };
  };
}

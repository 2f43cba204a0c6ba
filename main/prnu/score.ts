import { BANDS, CELL_VALUES, tileGrid } from "./layout.ts";
import { agreement, type Pattern } from "./pattern.ts";
import type { FrameSize } from "./types.ts";

/** The chance that a session accepts a sensor unrelated to the enrolled one. */
export const FALSE_ACCEPT_RATE = 1e-9;

/** Denoising and JPEG leave most of the sensor in the low bands. Measured on the tuning phones. */
const BAND_PRIORS = [1.3, 1.05, 0.85, 0.7, 0.6, 0.5, 0.5, 0.45];

/**
 * How much of a sensor's pattern to expect in each cell, in proportion. The corners count half, as
 * recent phones correct the lens there by an amount that changes with focus.
 */
export function cellPriors(size: FrameSize): Float32Array {
  const { columns, rows, tiles } = tileGrid(size);
  const priors = new Float32Array(tiles * BANDS);
  for (let tile = 0; tile < tiles; tile++) {
    const x = 2 * (tile % columns) - columns + 1;
    const y = 2 * Math.floor(tile / columns) - rows + 1;
    const falloff = 1 + (x * x + y * y) / (columns * columns + rows * rows);
    for (const [band, prior] of BAND_PRIORS.entries())
      priors[tile * BANDS + band] = prior / falloff;
  }
  return priors;
}

/** Cell by cell. */
export function product(first: Float32Array, ...others: readonly Float32Array[]): Float32Array {
  const result = first.slice();
  for (const other of others) {
    for (let i = 0; i < result.length; i++) (result[i] as number) *= other[i] as number;
  }
  return result;
}

/** Cell by cell: `first + factor · second`. */
export function plus(first: Float32Array, second: Float32Array, factor = 1): Float32Array {
  const result = first.slice();
  for (let i = 0; i < result.length; i++) (result[i] as number) += factor * (second[i] as number);
  return result;
}

export function sum(cells: Float32Array): number {
  let total = 0;
  for (let i = 0; i < cells.length; i++) total += cells[i] as number;
  return total;
}

/** All tiles, those whose cells add up to most first. */
export function tilesByWorth(cells: Float32Array): number[] {
  const worth = Array.from({ length: cells.length / BANDS }, (_, tile) =>
    sum(cells.subarray(tile * BANDS, (tile + 1) * BANDS)),
  );
  return [...worth.keys()].sort((a, b) => (worth[b] as number) - (worth[a] as number));
}

export function sumOfSquares(cells: Float32Array): number {
  let total = 0;
  for (let i = 0; i < cells.length; i++) total += (cells[i] as number) ** 2;
  return total;
}

/**
 * Signed PCE at zero shift: the correlation's square over its energy. Unrelated photos score about
 * χ²(1). The energy is measured on the terms themselves, so no peak, edge or single tile can make a
 * score, and the score cannot exceed the number of cells.
 */
export function signedPce(terms: Float32Array): number {
  let [total, cellEnergy, tileEnergy, unevenness] = [0, 0, 0, 0];
  for (let at = 0; at < terms.length; at += BANDS) {
    let [tileSum, squares] = [0, 0];
    for (let cell = at; cell < at + BANDS; cell++) {
      tileSum += terms[cell] as number;
      squares += (terms[cell] as number) ** 2;
    }
    total += tileSum;
    cellEnergy += squares;
    tileEnergy += tileSum ** 2;
    unevenness += squares ** 2;
  }
  if (total === 0) return 0;
  // JPEG ties a tile's bands together, so whole tiles scatter about a fifth more than cells suggest.
  // Their scatter is taken about each tile's share of the total, as in Student's t.
  const scatter = tileEnergy - (total ** 2 * unevenness) / cellEnergy ** 2;
  return (total * Math.abs(total)) / Math.max(cellEnergy, scatter);
}

/**
 * The score that keeps FALSE_ACCEPT_RATE over `tries` chances. A sum of independent terms with
 * random signs exceeds √T times the root of their energy with a chance below exp(-T/2), whatever
 * their sizes (Hoeffding's inequality).
 */
export function matchThreshold(tries: number): number {
  return 2 * Math.log(tries / FALSE_ACCEPT_RATE);
}

/** What two patterns share. */
export interface Likeness {
  /** Each cell's agreement, and the same weighted. */
  readonly cells: Float32Array;
  readonly terms: Float32Array;
  /** The agreement to expect in a cell whose prior and weights are 1. */
  readonly strength: number;
  readonly strengthError: number;
  /** The same as a correlation coefficient, over all cells. */
  readonly correlation: number;
}

export function likeness(a: Pattern, b: Pattern, priors: Float32Array): Likeness {
  const weights = product(priors, a.weights, b.weights);
  const cells = agreement(a, b);
  const terms = product(weights, cells);
  const energy = sumOfSquares(weights);
  if (energy === 0) return { cells, terms, strength: 0, strengthError: Infinity, correlation: 0 };
  return {
    cells,
    terms,
    strength: sum(terms) / energy,
    strengthError: 1 / Math.sqrt(energy),
    correlation: sum(terms) / sum(weights) / Math.sqrt(CELL_VALUES),
  };
}

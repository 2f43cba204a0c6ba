import { agreements, type Pattern, possibleTurns, turned } from "./pattern.ts";
import { plus, product, signedPce, sum, tilesByWorth } from "./score.ts";
import type { Residual } from "./types.ts";

/** The evidence is looked at after so many tiles, best first. Fewer would not show their scatter. */
const LOOKS = [150, 300, Infinity] as const;

export interface Search {
  readonly score: number;
  /** The photos, each in the orientation that fits best. */
  readonly photos: readonly Pattern[];
}

/** How many chances a search gives an unrelated sensor: each look, with each photo's each turn. */
export function triesOfSearch(residuals: readonly Residual[], mayBeMirrored: boolean): number {
  return LOOKS.length * possibleTurns(mayBeMirrored).length ** residuals.length;
}

/** Each photo's weighted agreement with some halves, over some tiles. */
export function termsOf(
  photos: readonly Pattern[],
  halves: readonly Pattern[],
  priors: Float32Array,
  tiles?: readonly number[],
): Float32Array[] {
  const cells = agreements(
    photos.flatMap((photo) => halves.map((half) => [photo, half] as const)),
    tiles,
  );
  return photos.map((photo, i) =>
    halves
      .map((half, j) =>
        product(cells[i * halves.length + j] as Float32Array, priors, photo.weights, half.weights),
      )
      .reduce((a, b) => plus(a, b)),
  );
}

function bestTilesFirst(
  photos: Pattern[],
  halves: readonly Pattern[],
  priors: Float32Array,
): number[] {
  const total = (patterns: readonly Pattern[]): Float32Array =>
    patterns.map(({ weights }) => weights).reduce((a, b) => plus(a, b));
  return tilesByWorth(product(priors, total(photos), total(halves)));
}

/** Pools the photos' evidence for a fingerprint tile by tile, and stops at a score of `enough`. */
export function search(
  residuals: readonly Residual[],
  halves: readonly Pattern[],
  {
    priors,
    mayBeMirrored,
    enough,
  }: { priors: Float32Array; mayBeMirrored: boolean; enough: number },
): Search {
  const candidates = residuals.map((residual) =>
    possibleTurns(mayBeMirrored).map((turn) => ({
      photo: turned(residual, turn),
      terms: new Float32Array(priors.length) as Float32Array,
    })),
  );
  const photos = candidates.flat().map(({ photo }) => photo);
  const order = bestTilesFirst(photos, halves, priors);

  let read = 0;
  let result: Search = { score: 0, photos: [] };
  for (const count of LOOKS) {
    const tiles = order.slice(read, count);
    read += tiles.length;
    const added = termsOf(photos, halves, priors, tiles);
    for (const [i, each] of candidates.flat().entries()) {
      each.terms = plus(each.terms, added[i] as Float32Array);
    }
    const best = candidates.map((turns) =>
      turns.reduce((a, b) => (sum(b.terms) > sum(a.terms) ? b : a)),
    );
    const score = signedPce(best.map(({ terms }) => terms).reduce((a, b) => plus(a, b)));
    result = { score, photos: best.map(({ photo }) => photo) };
    if (score >= enough || read === order.length) break;
  }
  return result;
}

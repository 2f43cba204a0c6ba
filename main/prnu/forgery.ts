import type { Fingerprint } from "./fingerprint.ts";
import { agreement, type Pattern } from "./pattern.ts";
import { product, sum, sumOfSquares } from "./score.ts";

/** What two photos share, beside what the enrolled sensor explains. */
export type ForgeryEvidence =
  /** The test of Ba et al., for a fingerprint of one photo: PCE(W1, W2) - PCE(W1, K). */
  | { readonly kind: "delta"; readonly delta: number; readonly referencePce: number }
  /** About 1 if the enrolled sensor is all that the photos share. A second sensor raises it. */
  | { readonly kind: "ratio"; readonly ratio: number; readonly standardError: number };

/** A weighted sum of agreements, and its standard error. */
interface Measured {
  readonly value: number;
  readonly error: number;
}

function measure(a: Pattern, b: Pattern, weights: Float32Array): Measured {
  return { value: sum(product(weights, agreement(a, b))), error: Math.sqrt(sumOfSquares(weights)) };
}

function plainPce(a: Pattern, b: Pattern, priors: Float32Array): number {
  const { value, error } = measure(a, b, product(priors, a.weights, b.weights));
  return error === 0 ? 0 : (value * Math.abs(value)) / error ** 2;
}

function delta(
  one: Pattern,
  two: Pattern,
  reference: Pattern,
  priors: Float32Array,
): ForgeryEvidence {
  const referencePce = (plainPce(one, reference, priors) + plainPce(two, reference, priors)) / 2;
  return { kind: "delta", delta: plainPce(one, two, priors) - referencePce, referencePce };
}

/**
 * corr(W1, W2) · corr(Ra, Rb) / (corr(W1, Ra) · corr(W2, Rb)), with the halves either way round.
 * Each pair is weighted by the other pair's weights. All of them then see the same mix of cells,
 * and the ratio does not depend on where in the frame a photo happens to be good.
 */
function ratio(
  one: Pattern,
  two: Pattern,
  a: Pattern,
  b: Pattern,
  priors: Float32Array,
): ForgeryEvidence {
  const of = (x: Pattern, y: Pattern, p: Pattern, q: Pattern): Measured =>
    measure(x, y, product(priors, p.weights, q.weights));
  const photos = of(one, two, a, b);
  const halves = of(a, b, one, two);
  const crossed = [
    [of(one, a, two, b), of(two, b, one, a)],
    [of(one, b, two, a), of(two, a, one, b)],
  ] as const;
  const explained = crossed.reduce((total, [x, y]) => total + (x.value * y.value) / 2, 0);
  if (explained <= 0 || halves.value <= 0)
    return { kind: "ratio", ratio: 0, standardError: Infinity };
  const explainedError = Math.hypot(
    ...crossed.flatMap(([x, y]) => [(x.value * y.error) / 2, (y.value * x.error) / 2]),
  );
  // The error that a genuine pair would have, so that a forger's excess does not widen it.
  const standardError = Math.hypot(
    (photos.error * halves.value) / explained,
    halves.error / halves.value,
    explainedError / explained,
  );
  return { kind: "ratio", ratio: (photos.value * halves.value) / explained, standardError };
}

/** One piece of evidence for each pair of photos, which are in the fingerprint's orientation. */
export function forgeryEvidence(
  photos: readonly Pattern[],
  { halves: [a, b] }: Fingerprint,
  priors: Float32Array,
): ForgeryEvidence[] {
  return photos.flatMap((two, i) =>
    photos
      .slice(0, i)
      .map((one) => (b.photos > 0 ? ratio(one, two, a, b, priors) : delta(one, two, a, priors))),
  );
}

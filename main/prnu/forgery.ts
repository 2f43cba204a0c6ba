import type { Fingerprint } from "./fingerprint.ts";
import { KEPT_BY_PACKING, unpacked } from "./packing.ts";
import { agreement, agreements, type Pattern } from "./pattern.ts";
import { type Likeness, likeness, product, sum, sumOfSquares } from "./score.ts";

/** One test of photos that match a fingerprint. Agreements are in standard deviations of chance. */
export type ForgeryEvidence =
  /** The test of Ba et al., for a fingerprint of one photo: PCE(W1, W2) - PCE(W1, K). */
  | { readonly kind: "delta"; readonly delta: number; readonly referencePce: number }
  /** About 1 if the enrolled sensor is all that the photos share. A second sensor raises it. */
  | { readonly kind: "ratio"; readonly ratio: number; readonly standardError: number }
  /** How well the photos agree with each other, as a multiple of how well the enrolled ones did. */
  | { readonly kind: "strength"; readonly ratio: number; readonly standardError: number }
  /** Agreement with photos that the terminal has seen, beside what the sensor explains. */
  | { readonly kind: "triangle"; readonly agreement: number; readonly explained: number }
  /** One photo's agreement with the fingerprint, beside what the session's best photo promises. */
  | { readonly kind: "presence"; readonly agreement: number; readonly explained: number };

/** A weighted sum of agreements, and its standard error. */
interface Measured {
  readonly value: number;
  readonly error: number;
}

/** A photo, and how far each of its cells agrees with each half. */
interface Compared {
  readonly photo: Pattern;
  readonly withA: Float32Array;
  readonly withB: Float32Array;
}

/** Two photos' agreement, what their fit to the fingerprint explains, and what enrolment had. */
type Pair = Record<
  "shared" | "explained" | "explainedError" | "enrolled" | "enrolledError",
  number
>;

/** Keeps the ratio finite. It is far below what chance gives, so it changes no outcome. */
const LEAST_EXPLAINED = 0.1;
/** Halves that agree less than this are no yardstick. */
const LEAST_HALVES_AGREEMENT = 3;

function measure(cells: Float32Array, weights: Float32Array): Measured {
  return { value: sum(product(weights, cells)), error: Math.sqrt(sumOfSquares(weights)) };
}

function deviations({ value, error }: Measured): number {
  return error === 0 ? 0 : value / error;
}

/**
 * Halves of many photos of a strong sensor are nearly all pattern, and agree less than their weights
 * promise. This is the factor that turns their agreement back into that of two single photos.
 */
function saturation({ halves: [a, b], refined }: Fingerprint, correlation: number): number {
  const kept = refined ? KEPT_BY_PACKING ** 2 : KEPT_BY_PACKING;
  const clean = Math.max(0, Math.min(0.9, correlation / kept));
  // Solves clean² = n·s/(1 + n·s) · m·s/(1 + m·s) for s, one photo's pattern over its noise.
  const [plus, times, odds] = [
    a.photos + b.photos,
    a.photos * b.photos,
    clean ** 2 / (1 - clean ** 2),
  ];
  const s = (odds * plus + Math.sqrt((odds * plus) ** 2 + 4 * odds * times)) / (2 * times);
  return Math.sqrt((1 + a.photos * s) * (1 + b.photos * s)) / (1 + s);
}

function pairsOf<T>(items: readonly T[]): [T, T][] {
  return items.flatMap((two, i) => items.slice(0, i).map((one): [T, T] => [one, two]));
}

function deltaTests(
  photos: readonly Pattern[],
  reference: Pattern,
  priors: Float32Array,
): ForgeryEvidence[] {
  const pce = (a: Pattern, b: Pattern): number => {
    const z = deviations(measure(agreement(a, b), product(priors, a.weights, b.weights)));
    return z * Math.abs(z);
  };
  return pairsOf(photos).map(([one, two]) => {
    const referencePce = (pce(one, reference) + pce(two, reference)) / 2;
    return { kind: "delta", delta: pce(one, two) - referencePce, referencePce };
  });
}

/**
 * What two photos share, and what the sensor explains of it: corr(W1, Ra) · corr(W2, Rb) / corr(Ra, Rb),
 * with the halves either way round. Each pair is weighted by the other pair's weights. All of them
 * then see the same mix of cells, wherever in the frame a photo happens to be good.
 */
function explainPair(
  [one, two]: readonly [Compared, Compared],
  [a, b]: readonly [Pattern, Pattern],
  halvesAgreement: Float32Array,
  priors: Float32Array,
): Pair | null {
  const of = (cells: Float32Array, p: Pattern, q: Pattern): Measured =>
    measure(cells, product(priors, p.weights, q.weights));
  const photos = of(agreement(one.photo, two.photo), a, b);
  const halves = of(halvesAgreement, one.photo, two.photo);
  if (deviations(halves) < LEAST_HALVES_AGREEMENT) return null;
  const crossed = [
    [of(one.withA, two.photo, b), of(two.withB, one.photo, a)],
    [of(one.withB, two.photo, a), of(two.withA, one.photo, b)],
  ] as const;
  const scale = 1 / (2 * halves.value * photos.error);
  const explained = scale * crossed.reduce((total, [x, y]) => total + x.value * y.value, 0);
  const errors = crossed.flatMap(([x, y]) => [x.value * y.error, y.value * x.error]);
  const explainedError = Math.hypot(scale * Math.hypot(...errors), explained / deviations(halves));
  const [enrolled, enrolledError] = [halves.value / photos.error, halves.error / photos.error];
  return { shared: deviations(photos), explained, explainedError, enrolled, enrolledError };
}

function ratioTests(
  compared: readonly Compared[],
  { halves }: Fingerprint,
  halvesAgreement: Float32Array,
  priors: Float32Array,
  saturated: number,
): ForgeryEvidence[] {
  const pairs = pairsOf(compared).flatMap(
    (pair) => explainPair(pair, halves, halvesAgreement, priors) ?? [],
  );
  if (pairs.length === 0) return [{ kind: "ratio", ratio: 0, standardError: Infinity }];
  const mean = (key: keyof Pair): number =>
    pairs.reduce((total, pair) => total + pair[key], 0) / pairs.length;
  const [shared, explained] = [mean("shared"), Math.max(LEAST_EXPLAINED, mean("explained"))];
  // Each pair shares chance of its own, but all are explained by the same fingerprint.
  const over = (value: number, error: number): { ratio: number; standardError: number } => ({
    ratio: shared / value,
    standardError: Math.hypot(1 / Math.sqrt(pairs.length), error) / value,
  });
  return [
    { kind: "ratio", ...over(explained, mean("explainedError")) },
    { kind: "strength", ...over(saturated * mean("enrolled"), saturated * mean("enrolledError")) },
    // Photos that fit the fingerprint far better than they fit each other hold its own photos' noise.
    // This is the triangle test against all of those at once, with both sides taken cautiously.
    {
      kind: "triangle",
      agreement: explained - 2 * mean("explainedError"),
      explained: Math.max(0, shared) + 2,
    },
  ];
}

function triangleTests(
  photos: readonly Pattern[],
  { sketches }: Fingerprint,
  priors: Float32Array,
  strength: number,
): ForgeryEvidence[] {
  return sketches.flatMap((sketch) => {
    const seen = unpacked(sketch, priors.length);
    return photos.map((photo): ForgeryEvidence => {
      const weights = product(priors, photo.weights, seen.weights);
      const measured = measure(agreement(photo, seen, sketch.tiles), weights);
      const explained = strength * measured.error;
      return { kind: "triangle", agreement: deviations(measured), explained };
    });
  });
}

function presenceTests(
  compared: readonly Compared[],
  { halves: [a, b] }: Fingerprint,
  priors: Float32Array,
): ForgeryEvidence[] {
  const measured = compared.map(({ photo, withA, withB }): Measured => {
    const inA = measure(withA, product(priors, photo.weights, a.weights));
    const inB = measure(withB, product(priors, photo.weights, b.weights));
    return { value: inA.value + inB.value, error: Math.hypot(inA.error, inB.error) };
  });
  const best = measured.reduce((x, y) => (deviations(y) > deviations(x) ? y : x));
  return measured.map((each) => ({
    kind: "presence",
    agreement: deviations(each),
    explained: (deviations(best) * each.error) / best.error,
  }));
}

/** The photos are in the fingerprint's orientation. A single one gives no evidence. */
export function forgeryEvidence(
  photos: readonly Pattern[],
  fingerprint: Fingerprint,
  priors: Float32Array,
  halvesLikeness?: Likeness | null,
): ForgeryEvidence[] {
  if (photos.length < 2) return [];
  const [a, b] = fingerprint.halves;
  const crossed = agreements(
    photos.flatMap(
      (photo) =>
        [
          [photo, a],
          [photo, b],
        ] as const,
    ),
  );
  const compared = photos.map((photo, i) => ({
    photo,
    withA: crossed[2 * i] as Float32Array,
    withB: crossed[2 * i + 1] as Float32Array,
  }));
  const presence = presenceTests(compared, fingerprint, priors);
  if (b.photos === 0) return [...deltaTests(photos, a, priors), ...presence];
  const { cells, strength, strengthError, correlation } = halvesLikeness ?? likeness(a, b, priors);
  const saturated = saturation(fingerprint, correlation);
  return [
    ...ratioTests(compared, fingerprint, cells, priors, saturated),
    ...triangleTests(
      photos,
      fingerprint,
      priors,
      saturated * (Math.max(0, strength) + strengthError),
    ),
    ...presence,
  ];
}

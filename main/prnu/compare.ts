import { align } from "./align.ts";
import { decodeFingerprint, type Fingerprint } from "./fingerprint.ts";
import { type ForgeryEvidence, forgeryEvidence } from "./forgery.ts";
import { sameSize } from "./layout.ts";
import { sharedPattern } from "./lookalike.ts";
import type { Pattern } from "./pattern.ts";
import {
  cellPriors,
  type Likeness,
  likeness,
  matchThreshold,
  plus,
  product,
  signedPce,
  sum,
} from "./score.ts";
import { type Search, search, termsOf, triesOfSearch } from "./search.ts";
import type { FingerprintBytes, Residual } from "./types.ts";

/** The most fingerprints that one session is compared with. */
export const MAX_REFERENCES = 4;
/** A session is judged after its second, third and fourth photo. */
const JUDGEMENTS = 3;

export interface Reference {
  readonly fingerprint: FingerprintBytes;
  /** Fingerprints of other phones that share a pattern with it. */
  readonly lookalikes: readonly FingerprintBytes[];
}

export interface CameraEvidence {
  readonly score: number;
  readonly threshold: number;
  /** What photos as good as these would score at least, if they came from the enrolled sensor. */
  readonly expectedScore: number;
  /** Whether the photos matched until what another enrolled phone shares was discounted. */
  readonly discounted: boolean;
}

export interface Comparison {
  /** The reference that fits best. Null, like `camera`, if none has the photos' size. */
  readonly index: number | null;
  readonly camera: CameraEvidence | null;
  /** Empty unless the camera's score reached its threshold. */
  readonly forgery: readonly ForgeryEvidence[];
}

export interface CompareOptions {
  /** Read every tile, even once the evidence is enough. */
  readonly wholeFrame?: boolean;
  /** Whether the fingerprint's own pixels may be mirrored. */
  readonly mirroredReference?: boolean;
}

interface Enrolled {
  readonly fingerprint: Fingerprint;
  /** Null for a fingerprint of one photo. */
  readonly halvesLikeness: Likeness | null;
}

/** Each cell's total weight, in squares. */
function energy(patterns: readonly Pattern[]): Float32Array {
  return patterns.map(({ weights }) => product(weights, weights)).reduce((a, b) => plus(a, b));
}

function expectedScore(
  residuals: readonly Residual[],
  photos: readonly Pattern[],
  { fingerprint: { halves }, halvesLikeness }: Enrolled,
  priors: Float32Array,
): number {
  // A lone half cannot tell the sensor's strength. If it is the photos' sensor, they can.
  const [a, b] = halvesLikeness ? [] : align(residuals.slice(0, 2), priors);
  const measured = a && b ? likeness(a, b, priors) : halvesLikeness;
  if (!measured) return 0;
  const { strength, strengthError } = measured;
  const cautious = Math.max(0, strength - strengthError);
  return cautious ** 2 * sum(product(priors, priors, energy(photos), energy(halves)));
}

/**
 * The score that is left once another phone's fingerprint has explained what it can. A third phone
 * with their common pattern fits both alike, and the enrolled one fits its own better. The bar is
 * set midway, so that an error in the amplitudes lets neither cross it.
 */
function discountedScore(
  photos: readonly Pattern[],
  own: Fingerprint,
  other: Fingerprint,
  priors: Float32Array,
): number {
  const shared = sharedPattern(own, other, priors);
  if (!shared) return Infinity;
  const [ownTerms, otherTerms] = [own, other].map(({ halves }) =>
    termsOf(photos, halves, priors).reduce((a, b) => plus(a, b)),
  ) as [Float32Array, Float32Array];
  const seen = ({ halves }: Fingerprint): number =>
    sum(product(priors, priors, energy(photos), energy(halves)));
  const alike = (shared.relativeAmplitude * seen(own)) / seen(other);
  return signedPce(plus(ownTerms, otherTerms, (-2 * alike) / (1 + shared.share)));
}

/** Judges photos of one size together against each reference of that size. */
export function compare(
  residuals: readonly Residual[],
  references: readonly Reference[],
  { wholeFrame = false, mirroredReference = false }: CompareOptions = {},
): Comparison {
  const [size] = residuals;
  if (!size || !residuals.every((residual) => sameSize(residual, size))) {
    throw new Error("A comparison needs photos of one size.");
  }
  const priors = cellPriors(size);
  const mayBeMirrored = mirroredReference || residuals.some(({ mirrorTagged }) => mirrorTagged);
  const tries = JUDGEMENTS * references.length * triesOfSearch(residuals, mayBeMirrored);
  const threshold = matchThreshold(tries);
  const enough = wholeFrame ? Infinity : threshold;

  const searched: (Search & Enrolled & { index: number; plainScore: number })[] = [];
  for (const [index, reference] of references.entries()) {
    const fingerprint = decodeFingerprint(reference.fingerprint);
    if (!sameSize(fingerprint, size)) continue;
    const found = search(residuals, fingerprint.halves, { priors, mayBeMirrored, enough });
    const discounted = reference.lookalikes.map((other) =>
      discountedScore(found.photos, fingerprint, decodeFingerprint(other), priors),
    );
    const score = Math.min(found.score, ...discounted);
    const [a, b] = fingerprint.halves;
    const halvesLikeness = b.photos > 0 ? likeness(a, b, priors) : null;
    searched.push({ ...found, score, index, fingerprint, halvesLikeness, plainScore: found.score });
    if (score >= enough) break;
  }
  if (searched.length === 0) return { index: null, camera: null, forgery: [] };

  const { index, score, photos, fingerprint, halvesLikeness } = searched.reduce((a, b) =>
    b.score > a.score ? b : a,
  );
  // To call it another camera, the photos must be good enough to have shown each of the enrolled.
  const expected = (score >= threshold ? searched.filter((s) => s.index === index) : searched).map(
    (each) => expectedScore(residuals, each.photos, each, priors),
  );
  const discounted =
    score < threshold && searched.some(({ plainScore }) => plainScore >= threshold);
  return {
    index,
    camera: { score, threshold, expectedScore: Math.min(...expected), discounted },
    forgery: score >= threshold ? forgeryEvidence(photos, fingerprint, priors, halvesLikeness) : [],
  };
}

import type { Fingerprint } from "./fingerprint.ts";
import { likeness, matchThreshold, plus, signedPce } from "./score.ts";

/** Two enrolments of one camera share at least this much of their patterns. */
const SAME_CAMERA_SHARE = 0.75;

/** A pattern that two phones' fingerprints have in common, and that so belongs to neither sensor. */
export interface SharedPattern {
  /** Its share of each fingerprint's pattern, from 0 to 1. */
  readonly share: number;
  /** How strong `own` is beside `other`, as a ratio of amplitudes. */
  readonly relativeAmplitude: number;
}

/** Null when the two are unrelated, or so alike that they are one camera enrolled twice. */
export function sharedPattern(
  own: Fingerprint,
  other: Fingerprint,
  priors: Float32Array,
): SharedPattern | null {
  const pairs = own.halves
    .flatMap((a) => other.halves.map((b) => likeness(a, b, priors)))
    .filter(({ strengthError }) => Number.isFinite(strengthError));
  if (pairs.length === 0) return null;
  const score = signedPce(pairs.map(({ terms }) => terms).reduce((a, b) => plus(a, b)));
  if (score < matchThreshold(1)) return null;

  const ownStrength = likeness(...own.halves, priors).strength;
  const otherStrength = likeness(...other.halves, priors).strength;
  // A one-photo fingerprint does not tell its own strength, so a share of it has no meaning.
  if (ownStrength <= 0 || otherStrength <= 0) return null;
  const common = pairs.reduce((total, { strength }) => total + strength, 0) / pairs.length;
  const share = common / Math.sqrt(ownStrength * otherStrength);
  if (share >= SAME_CAMERA_SHARE) return null;
  return { share, relativeAmplitude: Math.sqrt(ownStrength / otherStrength) };
}

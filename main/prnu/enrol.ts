import { align } from "./align.ts";
import { buildHalf, decodeFingerprint, encodeFingerprint, type Half } from "./fingerprint.ts";
import { sameSize } from "./layout.ts";
import { sharedPattern } from "./lookalike.ts";
import type { Pattern } from "./pattern.ts";
import { type Repeat, strongestRepeat } from "./repeats.ts";
import { cellPriors, type Likeness, likeness, plus, signedPce } from "./score.ts";
import { sketchOf } from "./sketch.ts";
import type { FingerprintBytes, Residual } from "./types.ts";

export const MAX_ENROLMENT_PHOTOS = 8;
/** With this leave-one-out score, two later photos should score about three times the threshold. */
export const GOOD_LEAVE_ONE_OUT = 70;

/** Two files that correlate above this are one exposure saved twice. */
const COPY_CORRELATION = 0.8;
/** Beside photos that score above the first, one below the second is from another camera. */
const [CLEAR_SCORE, STRAY_SCORE] = [200, 9];

export interface Enrolment {
  readonly fingerprint: FingerprintBytes;
  /** How many photos were offered, counting copies and strays, which the fingerprint leaves out. */
  readonly photos: number;
  /** The median score of one photo against all the others. Null for a single photo. */
  readonly leaveOneOut: number | null;
  /** The median correlation of two photos. Null for a single photo. */
  readonly pairCorrelation: number | null;
  readonly repeat: Repeat;
  /** How many photos this sensor seems to need in all. */
  readonly photosWanted: number;
  /** Which of the other phones' fingerprints share a pattern with this one. */
  readonly lookalikes: number[];
}

function median(values: readonly number[]): number | null {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[(sorted.length - 1) >> 1] ?? null;
}

/** A score grows with the number of photos that it is taken against. */
function photosWanted(photos: number, leaveOneOut: number | null): number {
  if (leaveOneOut === null) return photos + 1;
  if (leaveOneOut >= GOOD_LEAVE_ONE_OUT) return photos;
  const needed = 1 + ((photos - 1) * GOOD_LEAVE_ONE_OUT) / Math.max(leaveOneOut, 1);
  return Math.min(Math.ceil(needed), MAX_ENROLMENT_PHOTOS);
}

/** Makes a fingerprint of one or more residuals of one size, and measures how good it is. */
export function enrol(
  residuals: readonly Residual[],
  others: readonly FingerprintBytes[] = [],
): Enrolment {
  const [size] = residuals;
  if (!size || !residuals.every((residual) => sameSize(residual, size))) {
    throw new Error("A fingerprint needs photos of one size.");
  }
  const priors = cellPriors(size);
  const patterns = align(residuals, priors);
  const pairs = patterns.map((a, i) => patterns.slice(0, i).map((b) => likeness(a, b, priors)));
  const pair = (i: number, j: number): Likeness =>
    pairs[Math.max(i, j)]?.[Math.min(i, j)] as Likeness;
  const scoresAmong = (photos: readonly number[]): number[] =>
    photos.length < 2
      ? []
      : photos.map((i) => {
          const terms = photos.filter((j) => j !== i).map((j) => pair(i, j).terms);
          return signedPce(terms.reduce((a, b) => plus(a, b)));
        });

  const distinct = [...pairs.keys()].filter((i) =>
    pairs[i]?.every(({ correlation }) => correlation < COPY_CORRELATION),
  );
  const scores = scoresAmong(distinct);
  const clear = (median(scores) ?? 0) >= CLEAR_SCORE;
  const kept = distinct.filter((_, at) => !clear || (scores[at] as number) >= STRAY_SCORE);

  const halfOf = (parity: number): Half => {
    const own = kept.filter((_, at) => at % 2 === parity).map((i) => patterns[i] as Pattern);
    return buildHalf(size, own, own.length);
  };
  const halves = [halfOf(0), halfOf(1)] as const;
  const sketches = kept
    .slice(0, MAX_ENROLMENT_PHOTOS)
    .map((i) => sketchOf(patterns[i] as Pattern, priors, halves[0].packed));
  const fingerprint = { width: size.width, height: size.height, halves, refined: false, sketches };
  const leaveOneOut = median(scoresAmong(kept));
  return {
    fingerprint: encodeFingerprint(fingerprint),
    photos: residuals.length,
    leaveOneOut,
    pairCorrelation: median(
      kept.flatMap((i, at) => kept.slice(0, at).map((j) => pair(i, j).correlation)),
    ),
    repeat: strongestRepeat(fingerprint),
    photosWanted: photosWanted(residuals.length, leaveOneOut),
    lookalikes: others.flatMap((other, index) =>
      sharedPattern(fingerprint, decodeFingerprint(other), priors) ? [index] : [],
    ),
  };
}

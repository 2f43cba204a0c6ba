import { buildHalf, decodeFingerprint, encodeFingerprint } from "./fingerprint.ts";
import { sameSize } from "./layout.ts";
import { cellPriors, matchThreshold } from "./score.ts";
import { search, triesOfSearch } from "./search.ts";
import { MAX_SKETCHES, sketchOf } from "./sketch.ts";
import type { FingerprintBytes, Residual } from "./types.ts";

/** What was learnt may weigh this much beside enrolment in any cell, in amplitude. */
const MAX_LEARNT_WEIGHT = 1.5;

/**
 * Adds a session's photos to a fingerprint. Enrolment's photos move into the first half, the anchor,
 * which then never changes; later photos go into the second. Photos that do not match the anchor
 * alone give null, so no series of sessions can walk the fingerprint over to another camera.
 */
export function refine(
  stored: FingerprintBytes,
  residuals: readonly Residual[],
): FingerprintBytes | null {
  const fingerprint = decodeFingerprint(stored);
  if (residuals.length === 0 || !residuals.every((each) => sameSize(each, fingerprint)))
    return null;
  const { halves, refined } = fingerprint;
  const [first, second] = halves;
  const anchor =
    refined || second.photos === 0
      ? first
      : buildHalf(fingerprint, halves, first.photos + second.photos);

  const mayBeMirrored = residuals.some(({ mirrorTagged }) => mirrorTagged);
  const priors = cellPriors(fingerprint);
  const { score, photos } = search(residuals, [anchor], {
    priors,
    mayBeMirrored,
    enough: Infinity,
  });
  if (score < matchThreshold(triesOfSearch(residuals, mayBeMirrored))) return null;

  const learnt = refined
    ? buildHalf(fingerprint, [second, ...photos], second.photos + photos.length)
    : buildHalf(fingerprint, photos, photos.length);
  const weights = learnt.weights.map((weight, cell) =>
    Math.min(weight, MAX_LEARNT_WEIGHT * (anchor.weights[cell] as number)),
  );
  const improved = [anchor, { ...learnt, weights }] as const;
  const added = photos.map((photo) => sketchOf(photo, priors, anchor.packed));
  const sketches = [...fingerprint.sketches, ...added];
  // Enrolment's sketches stay, and the oldest of the others make room.
  sketches.splice(anchor.photos, sketches.length - MAX_SKETCHES);
  return encodeFingerprint({ ...fingerprint, halves: improved, refined: true, sketches });
}

import type { PatchMeasurement } from "./patches.ts";
import type { ProbeEvidence } from "./types.ts";

/**
 * Without the probe, the score is the signed square of a standard normal value, whatever the
 * photo shows. It reaches 25 about once in 3.5 million photos.
 */
export const PROBE_SCORE = 25;

/** Lets a patch count a little even where the markers promise nothing. */
const MIN_WEIGHT = 0.05;

/** Pools the patches, trusting each by its promise. No weight depends on a scored probe value. */
export function poolPatches(patches: readonly PatchMeasurement[]): ProbeEvidence {
  let measured = 0;
  let expected = 0;
  let mass = 0;
  let variance = 0;
  for (const { cells, correlation, expectedCorrelation } of patches) {
    const weight = Math.max(MIN_WEIGHT, expectedCorrelation);
    measured += weight * cells * correlation;
    expected += weight * cells * expectedCorrelation;
    mass += weight * cells;
    variance += weight * weight * cells;
  }
  return {
    score: (measured * Math.abs(measured)) / variance,
    expectedScore: expected ** 2 / variance,
    correlation: measured / mass,
    patches: patches.map(({ centre, sidePx, correlation }) => ({
      ...centre,
      side: sidePx,
      correlation,
    })),
  };
}

import { PROBE_SCORE } from "../challenge/evidence.ts";
import type { ChallengeReading } from "../challenge/types.ts";
import type { CheckResult } from "../contract/checks.ts";

/**
 * ABC's removal detection: the photo holds the secret probe. A photo that could not have shown the
 * probe is never `found`, so a low score here means that it was left out or removed.
 */
export function checkProbe(reading: ChallengeReading): CheckResult {
  if (reading.kind !== "found") {
    return { name: "probe", outcome: "unavailable", score: null, threshold: null };
  }
  const { score } = reading.probe;
  const outcome = score >= PROBE_SCORE ? "pass" : "fail";
  return { name: "probe", outcome, score, threshold: PROBE_SCORE };
}

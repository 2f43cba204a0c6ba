import type { CheckResult } from "../contract/checks.ts";
import type { ForgeryEvidence } from "../prnu/forgery.ts";

/** Genuine photos share a little more than enrolment explains: the same focus, light and heat. */
const MAX_RATIO = 2;
/** A ratio is blamed on chance up to this many standard errors. */
const CHANCE_ERRORS = 4;
/** Ba et al. chose 76 for one phone model and 163 for another. */
const MAX_DELTA = 163;

function checkPair(evidence: ForgeryEvidence): CheckResult {
  if (evidence.kind === "delta") {
    // A fixed limit would refuse strong sensors, whose δ scatters in proportion to their PCE.
    const threshold = MAX_DELTA + (MAX_RATIO ** 2 - 1) * Math.max(0, evidence.referencePce);
    const outcome = evidence.delta <= threshold ? "pass" : "fail";
    return { name: "forgery", outcome, score: evidence.delta, threshold };
  }
  const { ratio, standardError } = evidence;
  const measured = { name: "forgery", score: ratio, threshold: MAX_RATIO } as const;
  if (!Number.isFinite(standardError)) return { ...measured, outcome: "inconclusive" };
  if (ratio <= MAX_RATIO) return { ...measured, outcome: "pass" };
  return {
    ...measured,
    outcome: ratio > 1 + CHANCE_ERRORS * standardError ? "fail" : "inconclusive",
  };
}

/** The worst pair of photos decides. */
export function checkForgery(pairs: readonly ForgeryEvidence[]): CheckResult {
  const results = pairs.map(checkPair).sort((a, b) => (b.score ?? 0) - (a.score ?? 0));
  return (
    results.find(({ outcome }) => outcome === "fail") ??
    results.find(({ outcome }) => outcome === "inconclusive") ??
    results[0] ?? { name: "forgery", outcome: "unavailable", score: null, threshold: null }
  );
}

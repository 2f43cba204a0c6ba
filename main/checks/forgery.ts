import type { CheckOutcome, CheckResult } from "../contract/checks.ts";
import type { ForgeryEvidence } from "../prnu/forgery.ts";

/** A limit of `factor` times what the enrolled sensor explains, and `errors` standard errors more. */
interface Limit {
  readonly factor: number;
  readonly errors: number;
}

/** Genuine photos share a little more than enrolment explains: the same focus, light and heat. */
const GENUINE_RATIO: Limit = { factor: 1.4, errors: 3 };
/** One stolen pattern, added to both photos, gave at least 4 in tuning. */
const FORGED_RATIO: Limit = { factor: 1.75, errors: 4.5 };
/** Beyond this the ratio could not show such a forgery, as when the photos hardly overlap. */
const MAX_RATIO_ERROR = 1;
/** A forger adds plenty, to drown their own sensor. Genuine photos reached 1.84 in tuning. */
const GENUINE_STRENGTH: Limit = { factor: 1.8, errors: 3 };
/** Two good photos agree up to three times as well as two poor ones at enrolment did. */
const REUSED_PHOTO: Limit = { factor: 4, errors: 6 };
/** Ba et al. chose 76 for one phone model and 163 for another. */
export const PAPER_DELTA = 163;
/** δ scatters in proportion to the sensor's PCE. This much more allows a ratio of 2. */
const DELTA_PER_PCE = 3;
/** A photo lacks the sensor if it shows less than this share of what its fellow promises. */
const PRESENT_SHARE = 0.25;
/** This much is no chance, though. Real photos of one phone differed eightfold. */
const PRESENT_AGREEMENT = 4;
/** Chance hides a small promise. From the first of these its absence is a doubt, then a failure. */
const [PROMISE_TO_DOUBT, PROMISE_TO_FAIL] = [8, 14];
/** One standard deviation: below it, a photo is as good as blank. */
const LEAST_PROMISE = 1;

function result(
  outcome: CheckOutcome,
  score: number | null,
  threshold: number | null,
): CheckResult {
  return { name: "forgery", outcome, score, threshold };
}

function checkTest(evidence: ForgeryEvidence): CheckResult {
  switch (evidence.kind) {
    case "delta": {
      const threshold = PAPER_DELTA + DELTA_PER_PCE * Math.max(0, evidence.referencePce);
      return result(evidence.delta <= threshold ? "pass" : "fail", evidence.delta, threshold);
    }
    case "ratio": {
      const { ratio, standardError } = evidence;
      if (!Number.isFinite(standardError)) return result("inconclusive", null, null);
      const limit = ({ factor, errors }: Limit): number => factor + errors * standardError;
      const threshold = limit(GENUINE_RATIO);
      if (ratio <= threshold && standardError <= MAX_RATIO_ERROR)
        return result("pass", ratio, threshold);
      return result(ratio > limit(FORGED_RATIO) ? "fail" : "inconclusive", ratio, threshold);
    }
    case "strength": {
      // Better light than at enrolment could do the same, so this never rejects.
      const threshold = GENUINE_STRENGTH.factor + GENUINE_STRENGTH.errors * evidence.standardError;
      return result(
        evidence.ratio <= threshold ? "pass" : "inconclusive",
        evidence.ratio,
        threshold,
      );
    }
    case "triangle": {
      const threshold = REUSED_PHOTO.factor * evidence.explained + REUSED_PHOTO.errors;
      return result(
        evidence.agreement <= threshold ? "pass" : "fail",
        evidence.agreement,
        threshold,
      );
    }
    case "presence": {
      const { agreement, explained } = evidence;
      const threshold = Math.min(PRESENT_AGREEMENT, PRESENT_SHARE * explained);
      // A photo that could show nothing leaves its fellow to match alone.
      if (explained < LEAST_PROMISE) return result("inconclusive", agreement, threshold);
      if (agreement >= threshold || explained < PROMISE_TO_DOUBT)
        return result("pass", agreement, threshold);
      return result(explained >= PROMISE_TO_FAIL ? "fail" : "inconclusive", agreement, threshold);
    }
  }
}

/** The worst test decides. When all pass, the score is that of the first: the ratio, or δ. */
export function checkForgery(tests: readonly ForgeryEvidence[]): CheckResult {
  const results = tests.map(checkTest);
  return (
    results.find(({ outcome }) => outcome === "fail") ??
    results.find(({ outcome }) => outcome === "inconclusive") ??
    results[0] ??
    result("unavailable", null, null)
  );
}

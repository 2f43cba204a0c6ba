import type { CheckOutcome } from "../../main/contract/checks.ts";
import type { CameraEvidence } from "../../main/prnu/compare.ts";
import type { Enrolment } from "../../main/prnu/enrol.ts";
import type { ForgeryEvidence } from "../../main/prnu/forgery.ts";

// Measurements far from any threshold, so that tuning a check does not disturb a session's tests.

export function cameraEvidence(outcome: "pass" | "fail" | "inconclusive"): CameraEvidence {
  return {
    score: outcome === "pass" ? 1e4 : 0,
    threshold: 50,
    discounted: false,
    expectedScore: outcome === "inconclusive" ? 1 : 1e4,
  };
}

export function forgeryEvidence(outcome: "pass" | "fail"): ForgeryEvidence[] {
  return [{ kind: "ratio", ratio: outcome === "pass" ? 1 : 20, standardError: 0.01 }];
}

export function enrolmentEvidence(
  outcome: CheckOutcome,
  photos: number,
): Pick<Enrolment, "photos" | "leaveOneOut" | "pairCorrelation" | "repeat"> {
  const repeat = { deviations: 0, share: 0 };
  if (outcome === "unavailable")
    return { photos, repeat, leaveOneOut: null, pairCorrelation: null };
  return {
    photos,
    repeat,
    leaveOneOut: outcome === "inconclusive" ? 1 : 1e4,
    pairCorrelation: outcome === "fail" ? 0.9 : 0.01,
  };
}

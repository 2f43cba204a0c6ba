import type { CheckResult } from "../contract/checks.ts";
import type { CameraEvidence } from "../prnu/compare.ts";

/** One phone's scores vary about this much from one session to the next. */
const SESSION_SPREAD = 4;
/** An unrelated sensor exceeds this about once in a thousand sessions, with its best turns. */
const TRACE_SCORE = 16;

/** Null evidence means that no enrolled camera makes photos of this size. */
export function checkCamera(evidence: CameraEvidence | null): CheckResult {
  if (!evidence) return { name: "camera", outcome: "fail", score: 0, threshold: null };
  const { score, threshold, expectedScore } = evidence;
  const measured = { name: "camera", score, threshold } as const;
  if (score >= threshold) return { ...measured, outcome: "pass" };
  // One phone, enrolled twice under unlike conditions, looks the same as two that share a pattern.
  if (evidence.discounted) return { ...measured, outcome: "inconclusive" };
  // Photos this poor might not have shown the enrolled sensor either.
  if (expectedScore < SESSION_SPREAD * threshold) return { ...measured, outcome: "inconclusive" };
  return { ...measured, outcome: score >= TRACE_SCORE ? "inconclusive" : "fail" };
}

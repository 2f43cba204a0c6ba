import type { CheckResult } from "../contract/checks.ts";
import { type Enrolment, GOOD_LEAVE_ONE_OUT, MAX_ENROLMENT_PHOTOS } from "../prnu/enrol.ts";

/** After the last photo this will do: four photos of a purchase then score about 64. */
const USABLE_LEAVE_ONE_OUT = 16;
/** Real sensors stay below 0.1 even on flat scenes. The Galaxy Z Flip7's pattern reaches 0.4. */
const MAX_PAIR_CORRELATION = 0.25;
/** The best of a million shifts is about 5 deviations by chance, and 12 if a scene recurs. */
const REPEAT_DEVIATIONS = 20;
/** The gaps in the spectrum give any strong pattern echoes of about 1 % of its peak. */
const REPEAT_SHARE = 0.03;

/** Whether the pattern is one that software adds, and other phones of the model therefore share. */
export function isArtificial({ repeat, pairCorrelation }: Enrolment): boolean {
  if (repeat.deviations > REPEAT_DEVIATIONS && repeat.share > REPEAT_SHARE) return true;
  return pairCorrelation !== null && pairCorrelation > MAX_PAIR_CORRELATION;
}

/** `inconclusive` asks for another photo, and `fail` means that the camera is unsuitable. */
export function checkEnrolment(enrolment: Enrolment): CheckResult {
  const { leaveOneOut: score, photos } = enrolment;
  const last = photos >= MAX_ENROLMENT_PHOTOS;
  const threshold = last ? USABLE_LEAVE_ONE_OUT : GOOD_LEAVE_ONE_OUT;
  const measured = { name: "enrolment", score, threshold } as const;
  if (isArtificial(enrolment)) return { ...measured, outcome: "fail" };
  if (photos === 1) return { ...measured, outcome: "unavailable" };
  if (score !== null && score >= threshold) return { ...measured, outcome: "pass" };
  return { ...measured, outcome: last ? "fail" : "inconclusive" };
}

import type { ChallengeReading } from "../challenge/types.ts";
import type { CheckOutcome, CheckResult } from "../contract/checks.ts";

const OUTCOMES: Readonly<Record<ChallengeReading["kind"], CheckOutcome>> = {
  poor: "inconclusive",
  other: "fail",
  found: "pass",
};

/** ABC's image content matching: the photo's QR code is the one that the kiosk shows now. */
export function checkContent(reading: ChallengeReading): CheckResult {
  return { name: "content", outcome: OUTCOMES[reading.kind], score: null, threshold: null };
}

import type { WindowReading } from "../address-bar/types.ts";
import type { CheckResult } from "../contract/checks.ts";
import { isOneOf } from "../contract/host-name.ts";
import type { PhotoVerdict } from "./machine.ts";

export interface Expectation {
  readonly hosts: readonly string[];
  readonly code: string;
}

/**
 * Null if the photo shows this sign-in at one of the shop's hosts. A sign of phishing ends the
 * sign-in, since a retake would invite a close-up of the false bar alone.
 */
export function screenWindow(
  { bar, codes }: WindowReading,
  expected: Expectation,
): PhotoVerdict | null {
  if (bar.reason === "two-bars") return { kind: "rejected", reason: "two-bars" };
  if (bar.host !== null && !isOneOf(bar.host, expected.hosts))
    return { kind: "rejected", reason: "other-host" };
  if (codes.some(({ text }) => text !== expected.code))
    return { kind: "rejected", reason: "other-code" };
  if (bar.host === null) return { kind: "retake", problem: bar.reason };
  if (codes.length === 0) return { kind: "retake", problem: "no-code" };
  if (!codes.every(({ belowBar }) => belowBar))
    return { kind: "retake", problem: "code-elsewhere" };
  return null;
}

/** For a photo that has passed `screenWindow`. */
export function decideByCamera({ outcome }: CheckResult): PhotoVerdict {
  if (outcome === "pass") return { kind: "approved" };
  if (outcome === "fail") return { kind: "rejected", reason: "other-camera" };
  return { kind: "retake", problem: "weak-camera" };
}

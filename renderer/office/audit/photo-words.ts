import { z } from "zod";
import type { HintCode } from "../../../main/contract/hints.ts";
import { reasonWords, wordsFor } from "./session-words.ts";

const PROBLEMS: Readonly<Record<HintCode, string>> = {
  empty: "Empty file",
  "not-an-image": "Not a photo",
  truncated: "Cut off or damaged",
  tiny: "Too small",
  "too-many-bytes": "File too large",
  "too-many-pixels": "Too many pixels",
  "too-complex": "Too slow to read",
  "code-unreadable": "The code could not be read",
  blurred: "Blurred",
  dark: "Too dark",
  clipped: "Too bright",
  "too-far": "Too far away",
  "too-close": "Too close",
  "different-mode": "The camera's mode changed",
  "analysis-failed": "The terminal could not check it",
  "challenge-expired": "The picture had changed",
};

const VERDICTS: Readonly<Record<string, string>> = {
  retake: "Retake",
  "another-photo": "Accepted, and another photo was needed",
  "step-up": "Accepted",
};

const Verdict = z.object({
  kind: z.string(),
  problem: z.string().optional(),
  reason: z.string().optional(),
});

export function problemWords(problem: string): string {
  return wordsFor(PROBLEMS, problem);
}

export function verdictWords(verdict: unknown): string {
  const parsed = Verdict.safeParse(verdict);
  if (!parsed.success) return JSON.stringify(verdict);
  const { kind, problem, reason } = parsed.data;
  const why = problem ? problemWords(problem) : reason && reasonWords(reason);
  return why ? `${wordsFor(VERDICTS, kind)}. ${why}` : wordsFor(VERDICTS, kind);
}

import type { z } from "zod";
import type { CheckOutcome } from "../../contract/checks.ts";
import { TRIES } from "../../contract/game-rules.ts";
import type { Trace } from "../../contract/games.ts";
import type { ScreeningRefusal } from "../../contract/screening.ts";
import { digestTrace, isAmong } from "../../screening/puzzles/digest.ts";
import type { Circumstances, GameVerdict, Miss } from "../../screening/puzzles/judge.ts";
import { addTrace } from "../../store/traces.ts";
import { type OpenStep, openStep, type Scene, type StepDone } from "./inspector.ts";

const HINTS: Readonly<Record<Miss, string>> = {
  "wrong-shapes": "Nearly! Touch only the round shapes.",
  "fingers-taken": "Not your fault. Two fingers will do this time.",
  trapped: "So close! Small, slow tilts work best.",
  "out-of-time": "No harm done. Have another go, phone in hand.",
};

function found(outcome: CheckOutcome, refusal: ScreeningRefusal | null, signs: string[]): StepDone {
  return { kind: "done", findings: [{ control: "bots", outcome, refusal, signs }] };
}

/** One try at a puzzle: `fresh`, unless an earlier one is resumed. */
export function openGame<Task, Answer extends Trace>(
  { context, attempt, resumed }: Scene,
  fresh: Task,
  schema: z.ZodType<Answer>,
  judge: (task: Task, answer: Answer, known: Circumstances) => GameVerdict,
): OpenStep {
  const task = resumed ? (resumed.task as Task) : fresh;
  const drawnAtMs = resumed?.atMs ?? context.now();
  return openStep(task, schema, async (answer) => {
    if (!answer) return found("unavailable", null, ["not-played"]);
    const nowMs = context.now();
    const digest = digestTrace(context.store.keys.traces, answer.motion);
    const verdict = judge(task, answer, {
      elapsedMs: nowMs - drawnAtMs,
      seenBefore: isAmong(digest, await addTrace(context.store.db, digest, nowMs)),
      lastTry: attempt + 1 >= TRIES,
    });
    if (verdict.kind === "missed") return { kind: "again", hint: HINTS[verdict.miss] };
    if (verdict.kind === "refused") return found("fail", verdict.refusal, verdict.signs);
    return found("pass", null, []);
  });
}

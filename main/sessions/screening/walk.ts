import type { ScreeningAnswer, ScreeningStep } from "../../contract/screening.ts";
import type { Actor } from "../../store/events.ts";
import { readSelfService } from "../../store/self-service.ts";
import { MAX_STEP_ATTEMPTS } from "../limits.ts";
import { type SessionRecord, screeningStepOf } from "../record.ts";
import { ok, type Result, refuse } from "../refusal.ts";
import type { LockedSession, Registry } from "../registry.ts";
import type { Caller, OpenStep, StepDone, StepResult } from "./inspector.ts";

export interface Opened {
  readonly session: SessionRecord;
  /** Null if the step needs none, or the session is past its screening. */
  readonly task: unknown;
}

/** Without a finding, the step's controls are `unavailable`. */
const NOTHING_FOUND: StepDone = { kind: "done", findings: [] };

function failClosed<T>(registry: Registry, work: Promise<T>): Promise<T | StepDone> {
  return work.catch((error: unknown) => {
    registry.context.log({ type: "task-failed", task: "screening", error });
    return NOTHING_FOUND;
  });
}

function record(
  { apply }: LockedSession,
  step: ScreeningStep,
  result: StepResult,
  actor: Actor,
): Promise<Result<SessionRecord>> {
  if (result.kind === "again")
    return apply({ type: "screening-repeated", step, hint: result.hint }, actor);
  return apply({ type: "screening-judged", step, findings: result.findings }, actor);
}

async function inspect(
  { context }: Registry,
  { session, workspace }: LockedSession,
  step: ScreeningStep,
  caller: Caller,
): Promise<OpenStep | StepDone> {
  const attempt = session.screening?.attempt ?? 0;
  if (attempt >= MAX_STEP_ATTEMPTS) return NOTHING_FOUND;
  // A shop without self-service never pays for these libraries.
  const { INSPECTORS } = await import("./inspectors.ts");
  const stored = await readSelfService(context.store.db);
  const settings = { ...stored, controls: session.screening?.modes ?? stored.controls };
  const { facts } = workspace;
  const resumed = workspace.drawnStep ?? undefined;
  const scene = { context, settings, caller: resumed?.caller ?? caller, facts, attempt, resumed };
  return INSPECTORS[step](scene);
}

/** The task that the phone is to do now. It is the same until it is answered, so a reload draws no easier one. */
export async function openTask(
  registry: Registry,
  id: string,
  caller: Caller,
): Promise<Result<Opened>> {
  const opened = await registry.withLock<Opened | null>(id, async (locked) => {
    const { session, workspace } = locked;
    const step = screeningStepOf(session);
    if (!step) return ok({ session, task: null });
    const found =
      workspace.openStep ?? (await failClosed(registry, inspect(registry, locked, step, caller)));
    if (found.kind === "open") {
      workspace.openStep = found;
      workspace.drawnStep ??= { task: found.task, caller, atMs: registry.context.now() };
      return ok({ session, task: found.task });
    }
    workspace.drawnStep = null;
    const settled = await record(locked, step, found, "verifier");
    return settled.ok ? ok(null) : settled;
  });
  if (!opened.ok) return opened;
  return opened.value ? ok(opened.value) : openTask(registry, id, caller);
}

/** With `attempt` null, the answer is to whichever attempt is open, as a reader's scan is. */
export function answerTask(
  registry: Registry,
  id: string,
  { step, attempt, answer }: Omit<ScreeningAnswer, "attempt"> & { attempt: number | null },
  actor: Actor,
): Promise<Result<SessionRecord>> {
  return registry.withLock(id, async (locked) => {
    const { session, workspace } = locked;
    const { drawnStep } = workspace;
    const current = attempt === null || attempt === session.screening?.attempt;
    if (!drawnStep || !current || screeningStepOf(session) !== step) return refuse("wrong-state");
    const open =
      workspace.openStep ??
      (await failClosed(registry, inspect(registry, locked, step, drawnStep.caller)));
    const result =
      open.kind === "open" ? await failClosed(registry, open.judge(answer ?? null)) : open;
    if (!result) return refuse("malformed-answer");
    // Before the write: if that fails, the task has still been answered, and a new one is drawn.
    workspace.openStep = workspace.drawnStep = null;
    return record(locked, step, result, actor);
  });
}

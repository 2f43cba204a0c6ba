import type { Challenge } from "../challenge/types.ts";
import { isFinal } from "../contract/session.ts";
import type { Context } from "./context.ts";
import { judgePhoto } from "./examination.ts";
import type { Judgement } from "./judgement.ts";
import { withMoveDue } from "./liveness/transitions.ts";
import { unlessLocked } from "./pin.ts";
import type { SessionRecord } from "./record.ts";
import { ok, type Result, refuse } from "./refusal.ts";
import type { LockedSession, Registry } from "./registry.ts";
import { type Arrival, keepPhoto } from "./trial.ts";
import { forgetUnaccepted } from "./workspace.ts";

const ANALYSIS_FAILED: Judgement = {
  verdict: { kind: "retake", problem: "analysis-failed" },
  checks: [],
};

/** A worker's failure is logged, and then stands for a photo that proved nothing. */
export function failClosed<T, F>(
  registry: Registry,
  sessionId: string,
  work: Promise<T>,
  fallback: F,
): Promise<T | F> {
  return work.catch((error: unknown) => {
    registry.context.log({ type: "analysis-failed", sessionId, error });
    return fallback;
  });
}

/**
 * A verdict that cannot be written does not count. It costs a retake, or failing that the session.
 * If nothing at all can be written, this rejects, and the session ends once something can.
 */
async function recordJudgement(
  context: Context,
  { session, workspace, apply }: LockedSession,
  judgement: Judgement,
): Promise<Result<SessionRecord>> {
  try {
    const verdict = await unlessLocked(context, session, withMoveDue(session, judgement));
    return await apply({ type: "photo-judged", ...judgement, verdict }, "verifier");
  } catch (error) {
    context.log({ type: "task-failed", task: "verdict", error });
    forgetUnaccepted(workspace, session.photosAccepted);
  }
  return apply({ type: "photo-judged", ...ANALYSIS_FAILED }, "verifier").catch(() => {
    workspace.verdictLost = true;
    return apply({ type: "expired", reason: "write-failed" }, "verifier");
  });
}

interface Analysis {
  readonly challenge: Challenge;
  readonly judging: Promise<Judgement>;
}

/**
 * Spends the current challenge on a photo, which is null if its decoder crashed. Work on the photo
 * can outlast a failed write, and so is added to `busy`.
 */
export async function answerChallenge(
  registry: Registry,
  id: string,
  arrival: Arrival | null,
  busy: Promise<unknown>[],
): Promise<Result<SessionRecord>> {
  const { context } = registry;
  const started = await registry.withLock<Analysis | null>(id, async (locked) => {
    const { workspace } = locked;
    if (isFinal(locked.session.state)) return ok(null);
    // Photos take turns, so one that is still in analysis now has lost its verifier or its verdict.
    if (locked.session.analysing) forgetUnaccepted(workspace, locked.session.photosAccepted);
    const cleared = locked.session.analysing
      ? await locked.apply({ type: "photo-lost" }, "verifier")
      : ok(locked.session);
    if (!cleared.ok || !workspace.shown) return refuse("wrong-state");
    const session = cleared.value;
    const { challenge } = workspace.shown;
    // The workers start while the disk syncs. What they find counts only once the challenge is spent.
    const extent = session.kind === "enrol" ? "frame" : "probe";
    const examining = arrival && context.analyst.examine(arrival.photo, challenge, extent);
    if (examining) busy.push(examining.catch(() => undefined));
    await locked.recall();
    const spent = await locked.apply({ type: "photo-received" }, "phone");
    if (!spent.ok) return spent;
    if (!examining) return ok({ challenge, judging: Promise.resolve(ANALYSIS_FAILED) });
    const judging = examining.then((found) => judgePhoto(context, session, workspace, found));
    // Wrapped, so that the lock is free during the analysis and a cancel does not wait for it.
    return ok({ challenge, judging: failClosed(registry, id, judging, ANALYSIS_FAILED) });
  });
  if (!started.ok) return started;
  const judgement = (await started.value?.judging) ?? ANALYSIS_FAILED;
  // One lock for all attempts, so that no other photo meets the evidence of this one.
  return registry.withLock(id, async (locked) => {
    // Not even a trial keeps this photo: the session may have ended because its customer was erased.
    if (isFinal(locked.session.state)) return ok(locked.session);
    // This verifier was cut off, and another has given the photo up.
    if (locked.workspace.answering !== started.value?.challenge.payload) return ok(locked.session);
    const result = await recordJudgement(context, locked, judgement);
    if (result.ok && arrival) {
      keepPhoto(context, result.value, arrival, started.value.challenge, judgement.verdict);
    }
    return result;
  });
}

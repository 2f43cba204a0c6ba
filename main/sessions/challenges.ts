import { createChallenge } from "../challenge/create.ts";
import type { Challenge } from "../challenge/types.ts";
import { isFinal } from "../contract/session.ts";
import type { KioskDisplay } from "../contract/terminal.ts";
import { findChallengeSession } from "../store/sessions.ts";
import type { Context } from "./context.ts";
import type { SessionInput } from "./machine.ts";
import type { ChallengeOrigin } from "./policy.ts";
import type { SessionRecord } from "./record.ts";
import type { StepTaken } from "./step.ts";
import type { Workspace } from "./workspace.ts";

export function nextChallenge(
  session: SessionRecord,
  display: KioskDisplay | null,
  nowMs: number,
): Challenge {
  const {
    id: sessionId,
    kind,
    amountMinor,
    currency,
    reference,
    challengesIssued: serial,
  } = session;
  const abstract = { kind, amountMinor, currency, reference };
  return createChallenge({ sessionId, abstract, serial, display, nowMs });
}

/** Null if the drawing failed. */
export async function drawChallenge(
  { analyst, log }: Context,
  challenge: Challenge,
): Promise<Uint8Array | null> {
  try {
    return await analyst.draw(challenge);
  } catch (error) {
    log({ type: "task-failed", task: "drawing", error });
    return null;
  }
}

/** Goes by what this terminal drew, never by what the payload says of itself. */
export async function challengeOrigin(
  { store }: Context,
  session: SessionRecord,
  workspace: Workspace,
  payload: string,
): Promise<ChallengeOrigin> {
  // Like any challenge, a withdrawn one is answered once.
  if (workspace.withdrawn.delete(payload)) return "withdrawn";
  const source = await findChallengeSession(store.db, payload);
  return source && (source.id === session.id || isFinal(source.state)) ? "earlier" : "foreign";
}

/** What a step makes of the workspace's challenges. One that it issues is not drawn yet. */
export function challengesAfter(
  { shown, withdrawn, answering }: Workspace,
  input: SessionInput,
  { session, issued }: StepTaken,
): Pick<Workspace, "shown" | "withdrawn" | "answering"> {
  const payload = shown?.challenge.payload ?? null;
  // A lost photo may be sent again, and is then late, not replayed.
  const lost = input.type === "photo-lost" ? answering : null;
  const unanswered = input.type === "challenge-withdrawn" ? payload : lost;
  const current = issued ? { challenge: issued, png: Promise.resolve(null) } : shown;
  const inAnalysis = input.type === "photo-received" ? payload : answering;
  return {
    shown: session.challenge && current,
    withdrawn: unanswered ? new Set([...withdrawn, unanswered]) : withdrawn,
    answering: session.analysing ? inAnalysis : null,
  };
}

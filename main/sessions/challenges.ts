import { createChallenge } from "../challenge/create.ts";
import type { Challenge } from "../challenge/types.ts";
import { isFinal } from "../contract/session.ts";
import type { KioskDisplay } from "../contract/terminal.ts";
import { findChallengeSession } from "../store/sessions.ts";
import type { Context } from "./context.ts";
import type { ChallengeOrigin } from "./policy.ts";
import type { SessionRecord } from "./record.ts";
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

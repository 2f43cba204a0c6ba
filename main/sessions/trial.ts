import { isFinal } from "../contract/session.ts";
import type { Verdict } from "../store/events.ts";
import type { TrialPhoto } from "../trial/keep-photo.ts";
import type { Context } from "./context.ts";
import { ownerOf, type SessionRecord } from "./record.ts";

export type Arrival = Omit<TrialPhoto, "facts">;

function causeOf(verdict: Verdict): string | null {
  if (verdict.kind === "retake") return verdict.problem;
  return "reason" in verdict ? verdict.reason : null;
}

export function keepEnding({ trial }: Context, session: SessionRecord): void {
  const { id: sessionId, accountId, state, reason } = session;
  if (isFinal(state) && !session.staff) trial?.keepEnding({ sessionId, accountId, state, reason });
}

/** In a trial, hands a judged photo over to be kept. `session` is as the verdict left it. */
export function keepPhoto(
  context: Context,
  session: SessionRecord,
  arrival: Arrival,
  challenge: TrialPhoto["facts"]["challenge"],
  verdict: Verdict,
): void {
  if (session.staff) return;
  const { id: sessionId, kind, minPhotos, accountId } = session;
  const facts = {
    sessionId,
    kind,
    minPhotos,
    accountId,
    browserHash: ownerOf(session),
    atMs: context.now(),
    challenge,
    verdict: verdict.kind,
    cause: causeOf(verdict),
  };
  context.trial?.keepPhoto({ ...arrival, facts });
  keepEnding(context, session);
}

import type { Challenge } from "../challenge/types.ts";
import type { KioskDisplay } from "../contract/terminal.ts";
import { appendAudit } from "../store/audit.ts";
import { spendBypassCode } from "../store/bypass-codes.ts";
import type { Actor, AuditEvent } from "../store/events.ts";
import { addKeyUse, type KeyDigest } from "../store/idempotency-keys.ts";
import type { Db } from "../store/schema.ts";
import { addChallenge, addSession, updateSession } from "../store/sessions.ts";
import type { BookWrite } from "./book.ts";
import { nextChallenge } from "./challenges.ts";
import type { Context } from "./context.ts";
import type { Awaitable } from "./lane-board.ts";
import { needsChallenge, type SessionInput, transition } from "./machine.ts";
import { prepareOutcome } from "./outcome.ts";
import { phoneToken } from "./phone-token.ts";
import { settlePinTry } from "./pin.ts";
import type { SessionRecord } from "./record.ts";
import type { Workspace } from "./workspace.ts";

export interface Step {
  readonly before: SessionRecord;
  readonly workspace: Workspace;
  readonly input: SessionInput;
  readonly actor: Actor;
  readonly display: KioskDisplay | null;
  /** Runs ahead of the transaction, and gives what that is to write first. */
  readonly alongside?: (taken: StepTaken) => Awaitable<BookWrite>;
}

export interface StepTaken {
  readonly session: SessionRecord;
  /** The challenge that the step made due. */
  readonly issued: Challenge | null;
}

export function auditSession(
  tx: Db,
  session: SessionRecord,
  event: AuditEvent,
  actor: Actor,
  atMs: number,
): Promise<void> {
  const { id: sessionId, accountId, lane } = session;
  return appendAudit(tx, { event, actor, atMs, sessionId, accountId, lane });
}

export interface Start {
  readonly session: SessionRecord;
  readonly actor: Actor;
  readonly idempotency: KeyDigest | undefined;
  readonly alongside: BookWrite;
}

export async function writeStart({ store, now }: Context, start: Start): Promise<void> {
  const { session, actor, idempotency, alongside } = start;
  const { id, kind, amountMinor, currency, screening, staff } = session;
  const event: AuditEvent = {
    type: "session-started",
    kind,
    amountMinor,
    currency,
    ...(screening && { selfService: true }),
    ...(staff && { signInPhone: true }),
  };
  await store.db.transaction().execute(async (tx) => {
    await addSession(tx, session, phoneToken(store.keys, id));
    if (idempotency) await addKeyUse(tx, idempotency, id, now());
    await alongside(tx);
    await auditSession(tx, session, event, actor, now());
  });
}

function issuing({ serial, width, height }: Challenge): SessionInput {
  return { type: "challenge-issued", serial, width, height };
}

/**
 * Applies one input, and writes the new state, its effects and their audit rows in one
 * transaction. Null if the state does not allow the input.
 */
export async function takeStep({ store, now }: Context, step: Step): Promise<StepTaken | null> {
  const { before, workspace, input, actor, display } = step;
  const nowMs = now();
  const moved = transition(before, input, nowMs);
  if (!moved) return null;
  const issued = needsChallenge(moved) ? nextChallenge(moved, display, nowMs) : null;
  const after = issued ? transition(moved, issuing(issued), nowMs) : moved;
  if (!after) throw new Error("The state machine refused a challenge that it had asked for.");
  const { session, write } = await prepareOutcome(store, after, workspace, nowMs);
  const writeFirst = await step.alongside?.({ session, issued });

  await store.db.transaction().execute(async (tx) => {
    await writeFirst?.(tx);
    await updateSession(tx, session);
    if (input.type === "bypass-code-used") await spendBypassCode(tx, input.codeId);
    await auditSession(
      tx,
      session,
      input.type === "claimed" ? { type: "claimed" } : input,
      actor,
      nowMs,
    );
    const effects = [...(await settlePinTry(tx, session, input, nowMs)), ...(await write(tx))];
    const { state, reason } = session;
    // The steps that follow a video differ from it only in their reason.
    const ledOn = session.liveness !== undefined && reason !== before.reason;
    if (state !== before.state || ledOn) effects.push({ type: "state-changed", state, reason });
    if (issued) {
      await addChallenge(tx, session.id, issued.payload);
      effects.push(issuing(issued));
    }
    for (const event of effects) await auditSession(tx, session, event, "verifier", nowMs);
  });
  return { session, issued };
}

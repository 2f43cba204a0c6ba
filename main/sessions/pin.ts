import { type Account, findAccount } from "../store/accounts.ts";
import type { Actor, AuditEvent, Verdict } from "../store/events.ts";
import { pinMatches } from "../store/hashing.ts";
import { pepperOf } from "../store/moved-hashes.ts";
import { countPinTry, forgetWrongPins, isPinLocked, PIN_POLICY } from "../store/pin-lock.ts";
import type { Db } from "../store/schema.ts";
import type { Context } from "./context.ts";
import type { SessionInput } from "./machine.ts";
import type { SessionRecord } from "./record.ts";

/** The try is on the disk before the PIN is compared. If it cannot be written, this rejects. */
export async function tryPin(
  { store, now }: Context,
  { id: sessionId, lane }: SessionRecord,
  { account, pin, actor }: { account: Account; pin: string; actor: Actor },
): Promise<SessionInput> {
  const ifWrong = await countPinTry(
    store.db,
    { accountId: account.id, sessionId, lane, actor },
    now(),
  );
  if (!ifWrong) return { type: "pin-locked" };
  const { pinHash } = account;
  if (pinHash && (await pinMatches(await pepperOf(store, pinHash), pin, pinHash)))
    return { type: "pin-accepted" };
  const triesLeft = Math.max(0, PIN_POLICY.maxWrong - ifWrong.wrong);
  return { type: "pin-refused", triesLeft, lockedForMs: ifWrong.waitMs };
}

/** What an input does to the account's lock, in the step's transaction. Gives its audit events. */
export async function settlePinTry(
  tx: Db,
  { account }: SessionRecord,
  input: SessionInput,
  nowMs: number,
): Promise<AuditEvent[]> {
  if (input.type === "pin-refused" && input.lockedForMs > 0)
    return [{ type: "account-locked", untilMs: nowMs + input.lockedForMs }];
  const found = input.type === "pin-accepted" ? await findAccount(tx, account) : null;
  if (found) await forgetWrongPins(tx, found.id);
  return [];
}

/** A locked account is not asked for its PIN, and an enrolment cannot give it a new one. */
export async function unlessLocked(
  { store, now }: Context,
  session: SessionRecord,
  verdict: Verdict,
): Promise<Verdict> {
  const restsOnPin =
    verdict.kind === "enrolled" ||
    (verdict.kind === "step-up" && verdict.reason !== "weak-evidence");
  const account = restsOnPin ? await findAccount(store.db, session.account) : null;
  const locked = account !== null && (await isPinLocked(store.db, account.id, now()));
  return locked ? { kind: "rejected", reason: "account-locked" } : verdict;
}

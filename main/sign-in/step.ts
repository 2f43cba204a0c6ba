import type { SignInReason } from "../contract/sign-in.ts";
import type { Registry } from "../sessions/registry.ts";
import { appendAudit } from "../store/audit.ts";
import type { SignInEvent } from "../store/events/sign-in.ts";
import type { Actor } from "../store/events.ts";
import type { Db } from "../store/schema.ts";
import { hasAnyPhone } from "../store/sign-in/phones.ts";
import { findSignIn, type SignInRecord, updateSignInRecord } from "../store/sign-in/records.ts";
import { isUnchanged } from "../store/staff.ts";
import { advance, type SignInInput } from "./machine.ts";

const PHISHING: readonly (SignInReason | null)[] = ["other-host", "two-bars", "other-code"];

export const WITHDRAWN: SignInInput = { type: "cancelled", reason: "withdrawn" };

export function auditSignIn(
  tx: Db,
  { signer }: SignInRecord,
  event: SignInEvent,
  actor: Actor,
  atMs: number,
): Promise<void> {
  const accountId = signer.place === "site" ? signer.accountId : null;
  return appendAudit(tx, { event, actor, atMs, accountId });
}

function eventsOf(input: SignInInput, after: SignInRecord): SignInEvent[] {
  const { id: signInId, signer, state, reason } = after;
  const events: SignInEvent[] = [];
  if (input.type === "photo-judged") {
    const { host, camera, verdict } = input;
    const problem = verdict.kind === "retake" ? verdict.problem : null;
    events.push({ type: "sign-in-photo-judged", signInId, host, camera, problem });
  }
  if (input.type === "code-refused") events.push({ type: "recovery-code-refused", signInId });
  if (input.type === "mailed")
    events.push({ type: input.sent ? "sign-in-mailed" : "sign-in-mail-failed", signInId });
  if (state === "waiting") return events;
  const type = PHISHING.includes(reason) ? "phishing-suspected" : "sign-in-ended";
  const who = signer.place === "office" && { staffId: signer.staffId };
  return [...events, { type, signInId, ...who, state, reason }];
}

/** Writes the new state and its audit rows. The caller announces it after the commit. */
export async function applyInput(
  tx: Db,
  before: SignInRecord,
  input: SignInInput,
  actor: Actor,
  nowMs: number,
): Promise<SignInRecord> {
  const after = advance(before, input, nowMs);
  if (!after) return before;
  await updateSignInRecord(tx, after);
  for (const event of eventsOf(input, after)) await auditSignIn(tx, after, event, actor, nowMs);
  return after;
}

/** False once the member of staff has been changed, say by a new password, or a customer has no phone left. */
export async function stillStands(db: Db, { signer }: SignInRecord): Promise<boolean> {
  if (signer.place === "site") return hasAnyPhone(db, signer.accountId);
  return isUnchanged(db, { id: signer.staffId, revision: signer.revision });
}

type Choice = SignInInput | ((tx: Db, record: SignInRecord) => Promise<SignInInput>);

/**
 * Reads the sign-in, picks an input and applies it, all in one transaction. One that has ended is
 * returned as it is. Null if it has gone with its customer.
 */
export async function step(
  { context, changes }: Registry,
  id: string,
  choice: Choice,
  actor: Actor,
): Promise<SignInRecord | null> {
  const after = await context.store.db.transaction().execute(async (tx) => {
    const before = await findSignIn(tx, id);
    if (before?.state !== "waiting") return before;
    const nowMs = context.now();
    if (nowMs >= before.expiresAtMs)
      return applyInput(tx, before, { type: "timed-out" }, "verifier", nowMs);
    if (!(await stillStands(tx, before)))
      return applyInput(tx, before, WITHDRAWN, "verifier", nowMs);
    const input = typeof choice === "function" ? await choice(tx, before) : choice;
    return applyInput(tx, before, input, actor, nowMs);
  });
  changes.announce(`sign-in:${id}`);
  return after;
}

/** The sign-in as it is now. */
export async function readSignIn(registry: Registry, id: string): Promise<SignInRecord | null> {
  const { store, now } = registry.context;
  const record = await findSignIn(store.db, id);
  if (record?.state !== "waiting") return record;
  if (now() < record.expiresAtMs && (await stillStands(store.db, record))) return record;
  return step(registry, id, WITHDRAWN, "verifier");
}

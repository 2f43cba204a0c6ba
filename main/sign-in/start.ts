import { randomUUID } from "node:crypto";
import type { MailState } from "../contract/sign-in.ts";
import type { Registry } from "../sessions/registry.ts";
import type { Actor } from "../store/events.ts";
import {
  addSignInRecord,
  findRecentSignIns,
  type Signer,
  type SignInRecord,
} from "../store/sign-in/records.ts";
import { readSignInSettings } from "../store/sign-in/settings.ts";
import { MAIL_WINDOW_MS, MAX_MAILS, SIGN_IN_WAIT_MS } from "./limits.ts";
import type { SignInInput } from "./machine.ts";
import { linkToken } from "./secrets.ts";
import { applyInput, auditSignIn } from "./step.ts";

export interface Start {
  readonly signer: Signer;
  /** The waiting browser's cookie. A web site keeps track of its own browsers. */
  readonly holder: string | null;
  readonly wantsMail: boolean;
}

const REPLACED: SignInInput = { type: "cancelled", reason: "replaced" };

function mailState(wanted: boolean, recent: readonly SignInRecord[]): MailState {
  if (!wanted) return "none";
  // A failed one counts, since a server that timed out may still have delivered it.
  const mailed = recent.filter(({ mail }) => mail !== "none" && mail !== "withheld");
  return mailed.length < MAX_MAILS ? "sending" : "withheld";
}

/** One person has one sign-in waiting, so that their phone never has to choose. */
export async function startSignIn(
  { context, changes }: Registry,
  { signer, holder, wantsMail }: Start,
): Promise<SignInRecord> {
  const { store, now } = context;
  const actor: Actor = signer.place === "office" ? `staff:${signer.staffId}` : signer.askedBy;
  const { record, earlier } = await store.db.transaction().execute(async (tx) => {
    const nowMs = now();
    const expiresAtMs = nowMs + SIGN_IN_WAIT_MS;
    const recent = await findRecentSignIns(tx, signer, expiresAtMs - MAIL_WINDOW_MS);
    const waiting = recent.filter(({ state }) => state === "waiting");
    for (const other of waiting) await applyInput(tx, other, REPLACED, actor, nowMs);
    const fresh: SignInRecord = {
      id: randomUUID(),
      signer,
      state: "waiting",
      reason: null,
      version: 1,
      photos: 0,
      wrongCodes: 0,
      hintCode: null,
      host: null,
      mail: mailState(wantsMail && (await readSignInSettings(tx)).mail !== null, recent),
      expiresAtMs,
      endedAtMs: null,
    };
    await addSignInRecord(tx, fresh, { link: linkToken(store.keys, fresh.id), holder });
    const event = { type: "sign-in-waiting", signInId: fresh.id, place: signer.place } as const;
    await auditSignIn(tx, fresh, event, actor, nowMs);
    return { record: fresh, earlier: waiting };
  });
  for (const { id } of earlier) changes.announce(`sign-in:${id}`);
  return record;
}

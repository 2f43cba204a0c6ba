import { randomUUID } from "node:crypto";
import type { Reason } from "../contract/session.ts";
import { addAccount, findAccount, replacePin } from "../store/accounts.ts";
import type { AuditEvent } from "../store/events.ts";
import { addFingerprint, markFingerprintUsed, sealFingerprint } from "../store/fingerprints.ts";
import { addImei } from "../store/imeis.ts";
import type { Store } from "../store/open.ts";
import { addPhone, findPhoneId, rememberBrowser } from "../store/phones.ts";
import type { Db } from "../store/schema.ts";
import { addScreening } from "../store/screenings.ts";
import { isElsewhere, joinShop } from "../store/shop-customers.ts";
import { type EnrollingStaff, prepareStaffPhone } from "../store/sign-in/phones.ts";
import { prepareCameraIndex } from "./duplicate-camera.ts";
import { prepareProfileEnrolment, prepareProfileUpdate } from "./profile.ts";
import { signReceipt } from "./receipt.ts";
import { ownerOf, type SessionRecord } from "./record.ts";
import type { Workspace } from "./workspace.ts";

/** A session's new record, and what must be written in the same transaction. */
export interface Outcome {
  readonly session: SessionRecord;
  /** Returns the audit events for what it wrote. */
  write(tx: Db): Promise<AuditEvent[]>;
}

/** A manager vouches for the purchase, not for the phone or the browser. */
const VOUCHED: readonly (Reason | null)[] = ["manager-approved", "manager-override", "bypass-code"];

async function approval(
  store: Store,
  session: SessionRecord,
  workspace: Workspace,
  nowMs: number,
): Promise<Outcome> {
  const signed = { ...session, receipt: await signReceipt(store.keys.receipts, session, nowMs) };
  if (VOUCHED.includes(session.reason)) return { session: signed, write: async () => [] };
  const { matched } = workspace;
  if (!matched) throw new Error("An approval by camera has no matching fingerprint.");
  const { id, phoneId, accountId } = matched.fingerprint;
  const followProfile = await prepareProfileUpdate(store, matched.profile, session, nowMs);
  return {
    session: signed,
    async write(tx: Db): Promise<AuditEvent[]> {
      await joinShop(tx, accountId);
      await markFingerprintUsed(tx, id, nowMs);
      await rememberBrowser(tx, phoneId, ownerOf(session), nowMs);
      await followProfile(tx);
      return matched.browserKnown ? [] : [{ type: "browser-remembered", phoneId }];
    },
  };
}

async function enrolment(
  store: Store,
  session: SessionRecord,
  workspace: Workspace,
  nowMs: number,
): Promise<Outcome> {
  const { pending, pinHash, facts } = workspace;
  if (!pending) throw new Error("An enrolment has no fingerprint.");
  const account = await findAccount(store.db, session.account);
  const { screening } = session;
  if (screening && account) throw new Error("Self-service cannot add a phone to an account.");
  if (pinHash !== null && (await isElsewhere(store.db, account)))
    throw new Error("A shop cannot set the PIN of another shop's customer.");
  const accountId = account?.id ?? randomUUID();
  const knownPhoneId = await findPhoneId(store.db, accountId, ownerOf(session));
  const place = { id: randomUUID(), phoneId: knownPhoneId ?? randomUUID(), accountId };
  const sealed = await sealFingerprint(store.keys, place, pending.bytes);
  const indexCamera = await prepareCameraIndex(store, place, pending);
  const keepProfile = await prepareProfileEnrolment(store, place.phoneId, workspace.profile, nowMs);

  async function writeAccount(tx: Db): Promise<AuditEvent[]> {
    if (account?.pinHash && pinHash === null) return [];
    if (pinHash === null) throw new Error("A new account has no PIN.");
    if (account) await replacePin(tx, accountId, pinHash);
    else await addAccount(tx, { id: accountId, name: session.account, pinHash }, nowMs);
    return [{ type: account ? "pin-replaced" : "account-created" }];
  }

  return {
    session: { ...session, accountId },
    async write(tx: Db): Promise<AuditEvent[]> {
      const { id: fingerprintId, phoneId } = place;
      const { size, lookalikeIds } = pending;
      const events = await writeAccount(tx);
      await joinShop(tx, accountId);
      if (!knownPhoneId) await addPhone(tx, phoneId, accountId, nowMs);
      await rememberBrowser(tx, phoneId, ownerOf(session), nowMs);
      await addFingerprint(tx, { ...place, size, sealed, lookalikeIds }, nowMs);
      await indexCamera(tx);
      await keepProfile(tx);
      if (screening) await addScreening(tx, phoneId, screening);
      if (facts.imeiHash !== null) await addImei(tx, phoneId, facts.imeiHash);
      const lookalikes = lookalikeIds.length;
      return [...events, { type: "fingerprint-added", phoneId, fingerprintId, lookalikes }];
    },
  };
}

async function staffEnrolment(
  store: Store,
  session: SessionRecord & { readonly staff: EnrollingStaff },
  { pending }: Workspace,
  nowMs: number,
): Promise<Outcome> {
  if (!pending) throw new Error("An enrolment has no fingerprint.");
  const phone = { ...pending, browserHash: ownerOf(session) };
  const writePhone = await prepareStaffPhone(store, session.staff, phone, nowMs);
  return {
    session,
    async write(tx: Db): Promise<AuditEvent[]> {
      await writePhone(tx);
      return [{ type: "sign-in-phone-enrolled", staffId: session.staff.id }];
    },
  };
}

/** Does the signing and encrypting that a state calls for, ahead of its transaction. */
export async function prepareOutcome(
  store: Store,
  session: SessionRecord,
  workspace: Workspace,
  nowMs: number,
): Promise<Outcome> {
  if (session.state === "approved") return approval(store, session, workspace, nowMs);
  const { staff } = session;
  if (session.state === "enrolled" && staff)
    return staffEnrolment(store, { ...session, staff }, workspace, nowMs);
  if (session.state === "enrolled") return enrolment(store, session, workspace, nowMs);
  return { session, write: async () => [] };
}

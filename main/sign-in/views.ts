import { HINTS } from "../contract/hints.ts";
import type { HeldSignIn, PhoneSignIn } from "../contract/sign-in.ts";
import { SIGN_IN_HINTS } from "../contract/sign-in-hints.ts";
import { findAccountName } from "../store/accounts.ts";
import type { Keys } from "../store/keys.ts";
import type { Db } from "../store/schema.ts";
import { readShop } from "../store/shop.ts";
import type { SignInRecord } from "../store/sign-in/records.ts";
import { findStaffMember } from "../store/staff.ts";
import { MAX_SIGN_IN_PHOTOS, SIGN_IN_WAIT_MS } from "./limits.ts";
import { codeText } from "./secrets.ts";

const ALL_HINTS = { ...HINTS, ...SIGN_IN_HINTS };

function progress(record: SignInRecord, nowMs: number): Omit<HeldSignIn, "code" | "mail"> {
  const { state, reason, version, expiresAtMs } = record;
  const remainingMs = state === "waiting" ? Math.max(0, Math.round(expiresAtMs - nowMs)) : 0;
  return { state, reason, version, remainingMs, allowedMs: SIGN_IN_WAIT_MS };
}

export function heldView(record: SignInRecord, keys: Keys, nowMs: number): HeldSignIn {
  const code = record.state === "waiting" ? codeText(keys, record.id) : null;
  return { ...progress(record, nowMs), code, mail: record.mail };
}

export async function signerName(db: Db, { signer }: SignInRecord): Promise<string> {
  if (signer.place === "site") return (await findAccountName(db, signer.accountId)) ?? "";
  return (await findStaffMember(db, signer.staffId))?.name ?? "";
}

/** Never the code: whoever has only the link must not be able to draw it. */
export async function phoneSignInView(
  db: Db,
  record: SignInRecord,
  nowMs: number,
): Promise<PhoneSignIn> {
  const { signer, photos, hintCode, reason, host } = record;
  return {
    ...progress(record, nowMs),
    shopName: (await readShop(db)).name,
    place: signer.place,
    name: await signerName(db, record),
    photosLeft: MAX_SIGN_IN_PHOTOS - photos,
    hint: hintCode && ALL_HINTS[hintCode],
    hintCode,
    hostSeen: reason === "other-host" ? host : null,
  };
}

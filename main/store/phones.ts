import type { DeleteResult } from "kysely";
import type { AccountChange } from "./accounts.ts";
import { appendAudit } from "./audit.ts";
import { lockChainWide } from "./chain-lock.ts";
import type { Db } from "./schema.ts";

/** A phone has a browser or two, and each loses its cookie now and then. */
export const MAX_BROWSERS_PER_PHONE = 4;

/** The account's phone on which this browser was last used. */
export async function findPhoneId(
  db: Db,
  accountId: string,
  browserHash: string,
): Promise<string | null> {
  const row = await db
    .selectFrom("phones")
    .innerJoin("browsers", "browsers.phone_id", "phones.id")
    .select("phones.id")
    .where("account_id", "=", accountId)
    .where("browser_hash", "=", browserHash)
    .orderBy("used_at_ms", "desc")
    .executeTakeFirst();
  return row?.id ?? null;
}

export async function addPhone(
  tx: Db,
  id: string,
  accountId: string,
  nowMs: number,
): Promise<void> {
  await tx
    .insertInto("phones")
    .values({ id, account_id: accountId, created_at_ms: nowMs })
    .execute();
}

/** Binds a browser to a phone, and forgets the longest unused ones beyond the limit. */
export async function rememberBrowser(
  tx: Db,
  phoneId: string,
  browserHash: string,
  nowMs: number,
): Promise<void> {
  const othersKept = tx
    .selectFrom("browsers")
    .select("browser_hash")
    .where("phone_id", "=", phoneId)
    .where("browser_hash", "!=", browserHash)
    .orderBy("used_at_ms", "desc")
    .limit(MAX_BROWSERS_PER_PHONE - 1);
  await tx
    .deleteFrom("browsers")
    .where("phone_id", "=", phoneId)
    .where("browser_hash", "not in", othersKept)
    .execute();
  await tx
    .insertInto("browsers")
    .values({ phone_id: phoneId, browser_hash: browserHash, used_at_ms: nowMs })
    .execute();
}

export async function hasPhone(db: Db, accountId: string, phoneId: string): Promise<boolean> {
  const row = await db
    .selectFrom("phones")
    .select("id")
    .where("id", "=", phoneId)
    .where("account_id", "=", accountId)
    .executeTakeFirst();
  return row !== undefined;
}

export async function findPhoneOwner(
  db: Db,
  phoneId: string,
): Promise<{ readonly id: string; readonly name: string } | null> {
  const row = await db
    .selectFrom("phones")
    .innerJoin("accounts", "accounts.id", "account_id")
    .select(["accounts.id", "name"])
    .where("phones.id", "=", phoneId)
    .executeTakeFirst();
  return row ?? null;
}

/** Its fingerprints, browsers and lookalike links go with it. False if the account has no such phone. */
export async function revokePhone(
  tx: Db,
  phoneId: string,
  change: AccountChange,
): Promise<boolean> {
  if (!(await hasPhone(tx, change.accountId, phoneId))) return false;
  await lockChainWide(tx, "removals");
  await tx.deleteFrom("phones").where("id", "=", phoneId).execute();
  await appendAudit(tx, { ...change, event: { type: "phone-revoked", phoneId } });
  return true;
}

/** Removes the links between two phones, both ways. False if there are none. */
export async function unlinkLookalikes(
  tx: Db,
  phoneId: string,
  otherPhoneId: string,
  change: AccountChange,
): Promise<boolean> {
  if (!(await hasPhone(tx, change.accountId, phoneId))) return false;
  await lockChainWide(tx, "removals");
  const unlink = (from: string, to: string): Promise<DeleteResult> => {
    const fingerprints = tx.selectFrom("fingerprints").select("id");
    return tx
      .deleteFrom("lookalikes")
      .where("fingerprint_id", "in", fingerprints.where("phone_id", "=", from))
      .where("lookalike_id", "in", fingerprints.where("phone_id", "=", to))
      .executeTakeFirstOrThrow();
  };
  if ((await unlink(phoneId, otherPhoneId)).numDeletedRows === 0n) return false;
  await unlink(otherPhoneId, phoneId);
  await appendAudit(tx, { ...change, event: { type: "lookalike-removed", phoneId, otherPhoneId } });
  return true;
}

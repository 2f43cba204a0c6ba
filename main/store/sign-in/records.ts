import type {
  MailState,
  SignInHintCode,
  SignInReason,
  SignInStage,
} from "../../contract/sign-in.ts";
import type { Actor } from "../events.ts";
import { hashToken } from "../hashing.ts";
import type { Db } from "../schema.ts";

export type Signer =
  /** `revision` is theirs when the password was checked. Any later change voids the sign-in. */
  | { readonly place: "office"; readonly staffId: string; readonly revision: number }
  | { readonly place: "site"; readonly accountId: string; readonly askedBy: Actor };

/** A sign-in whose password was right. It holds no name and no secret. */
export interface SignInRecord {
  readonly id: string;
  readonly signer: Signer;
  readonly state: SignInStage;
  readonly reason: SignInReason | null;
  readonly version: number;
  /** Counted as each analysis begins. */
  readonly photos: number;
  readonly wrongCodes: number;
  readonly hintCode: SignInHintCode | null;
  readonly host: string | null;
  readonly mail: MailState;
  readonly expiresAtMs: number;
  readonly endedAtMs: number | null;
}

type Key = "id" | "link_hash" | "holder_hash";

function recordOf({ record }: { record: string }): SignInRecord {
  return JSON.parse(record);
}

async function findBy(db: Db, key: Key, value: string): Promise<SignInRecord | null> {
  const row = await db
    .selectFrom("photo_sign_ins")
    .select("record")
    .where(key, "=", value)
    .executeTakeFirst();
  return row ? recordOf(row) : null;
}

export function findSignIn(db: Db, id: string): Promise<SignInRecord | null> {
  return findBy(db, "id", id);
}

export function findSignInByLink(db: Db, token: string): Promise<SignInRecord | null> {
  return findBy(db, "link_hash", hashToken(token));
}

export function findSignInByHolder(db: Db, token: string): Promise<SignInRecord | null> {
  return findBy(db, "holder_hash", hashToken(token));
}

export async function addSignInRecord(
  tx: Db,
  record: SignInRecord,
  tokens: { readonly link: string; readonly holder: string | null },
): Promise<void> {
  const { id, signer, state, expiresAtMs } = record;
  await tx
    .insertInto("photo_sign_ins")
    .values({
      id,
      link_hash: hashToken(tokens.link),
      holder_hash: tokens.holder && hashToken(tokens.holder),
      staff_id: signer.place === "office" ? signer.staffId : null,
      account_id: signer.place === "site" ? signer.accountId : null,
      state,
      expires_at_ms: expiresAtMs,
      record: JSON.stringify(record),
    })
    .execute();
}

export async function updateSignInRecord(tx: Db, record: SignInRecord): Promise<void> {
  await tx
    .updateTable("photo_sign_ins")
    .set({ state: record.state, record: JSON.stringify(record) })
    .where("id", "=", record.id)
    .execute();
}

export async function forgetHolder(tx: Db, id: string): Promise<void> {
  await tx.updateTable("photo_sign_ins").set({ holder_hash: null }).where("id", "=", id).execute();
}

/** One person's sign-ins that wait, or would have expired since `sinceMs`. */
export async function findRecentSignIns(
  db: Db,
  signer: Signer,
  sinceMs: number,
): Promise<SignInRecord[]> {
  const [column, id] =
    signer.place === "office"
      ? (["staff_id", signer.staffId] as const)
      : (["account_id", signer.accountId] as const);
  const rows = await db
    .selectFrom("photo_sign_ins")
    .select("record")
    .where(column, "=", id)
    .where((where) => where("expires_at_ms", ">", sinceMs).or("state", "=", "waiting"))
    .execute();
  return rows.map(recordOf);
}

/** The newest that waits for a phone to which this browser is bound. */
export async function findWaitingFor(
  db: Db,
  browserHash: string,
  nowMs: number,
): Promise<SignInRecord | null> {
  const staff = db
    .selectFrom("staff_phones")
    .select("staff_id")
    .where("browser_hash", "=", browserHash);
  const accounts = db
    .selectFrom("browsers")
    .innerJoin("phones", "phones.id", "browsers.phone_id")
    .select("phones.account_id")
    .where("browser_hash", "=", browserHash);
  const row = await db
    .selectFrom("photo_sign_ins")
    .select("record")
    .where("state", "=", "waiting")
    .where("expires_at_ms", ">", nowMs)
    .where((where) => where("staff_id", "in", staff).or("account_id", "in", accounts))
    .orderBy("expires_at_ms", "desc")
    .executeTakeFirst();
  return row ? recordOf(row) : null;
}

export async function findOverdueIds(db: Db, nowMs: number): Promise<string[]> {
  const rows = await db
    .selectFrom("photo_sign_ins")
    .select("id")
    .where("state", "=", "waiting")
    .where("expires_at_ms", "<=", nowMs)
    .execute();
  return rows.map(({ id }) => id);
}

export async function forgetSignIns(db: Db, beforeMs: number): Promise<void> {
  await db
    .deleteFrom("photo_sign_ins")
    .where("state", "!=", "waiting")
    .where("expires_at_ms", "<", beforeMs)
    .execute();
}

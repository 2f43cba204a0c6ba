import { createHmac, randomInt, randomUUID } from "node:crypto";
import type { Expression, ExpressionBuilder, SqlBool } from "kysely";
import type {
  BypassCode,
  BypassStatus,
  IssuedBypassCode,
  NewBypassCode,
} from "../contract/override.ts";
import { BYPASS_CODE_DIGITS, MAX_LIVE_BYPASS_CODES } from "../contract/override-limits.ts";
import type { AccountChange } from "./accounts.ts";
import { appendAudit } from "./audit.ts";
import { clearGuesses } from "./guesses.ts";
import type { Keys } from "./keys.ts";
import type { Store } from "./open.ts";
import type { Db, Schema } from "./schema.ts";
import { readShop } from "./shop.ts";

/** The audit log has the older ones. */
const MAX_LISTED = 20;

type Row = Schema["bypass_codes"];

function hashCode(keys: Keys, accountId: string, code: string): string {
  const bound = JSON.stringify(["bypass code", accountId, code]);
  return createHmac("sha256", keys.codes).update(bound).digest("hex");
}

function statusOf(row: Row, nowMs: number): BypassStatus {
  if (row.revoked_at_ms !== null) return "revoked";
  if (row.uses_left === 0) return "used-up";
  return nowMs < row.expires_at_ms ? "live" : "expired";
}

function isLive(
  where: ExpressionBuilder<Schema, "bypass_codes">,
  nowMs: number,
): Expression<SqlBool> {
  return where("revoked_at_ms", "is", null)
    .and("uses_left", ">", 0)
    .and("expires_at_ms", ">", nowMs);
}

/** The account's codes, the live ones first. With `codeHash`, only that one. */
export async function listBypassCodes(
  db: Db,
  accountId: string,
  nowMs: number,
  codeHash?: string,
): Promise<BypassCode[]> {
  const own = db.selectFrom("bypass_codes").where("account_id", "=", accountId);
  const rows = await (codeHash === undefined ? own : own.where("code_hash", "=", codeHash))
    .selectAll()
    .select((row) =>
      row.selectFrom("staff").select("name").whereRef("staff.id", "=", "issued_by").as("manager"),
    )
    .orderBy((row) => isLive(row, nowMs), "desc")
    .orderBy("issued_at_ms", "desc")
    .limit(MAX_LISTED)
    .execute();
  return rows.map((row) => ({
    id: row.id,
    status: statusOf(row, nowMs),
    reason: row.reason,
    issuedBy: row.manager,
    issuedAtMs: row.issued_at_ms,
    expiresAtMs: row.expires_at_ms,
    uses: row.uses,
    usesLeft: row.uses_left,
    maxAmountMinor: row.max_amount_minor,
    currency: row.currency,
  }));
}

export async function countLiveCodes(db: Db, accountId: string, nowMs: number): Promise<number> {
  const codes = await listBypassCodes(db, accountId, nowMs);
  return codes.filter(({ status }) => status === "live").length;
}

export async function findBypassCode(
  { db, keys }: Pick<Store, "db" | "keys">,
  accountId: string,
  code: string,
  nowMs: number,
): Promise<BypassCode | null> {
  const [found] = await listBypassCodes(db, accountId, nowMs, hashCode(keys, accountId, code));
  return found ?? null;
}

/** Null if the account has its fill of live codes. A new code ends a wait after wrong ones. */
export function issueBypassCode(
  { db, keys }: Store,
  { reason, validMinutes, uses, maxAmountMinor }: NewBypassCode,
  change: AccountChange,
): Promise<IssuedBypassCode | null> {
  const { accountId, actor, atMs } = change;
  const code = `${randomInt(10 ** BYPASS_CODE_DIGITS)}`.padStart(BYPASS_CODE_DIGITS, "0");
  const [codeId, expiresAtMs] = [randomUUID(), atMs + validMinutes * 60_000];
  return db.transaction().execute(async (tx) => {
    if ((await countLiveCodes(tx, accountId, atMs)) >= MAX_LIVE_BYPASS_CODES) return null;
    const { currency } = await readShop(tx);
    await tx
      .insertInto("bypass_codes")
      .values({
        id: codeId,
        account_id: accountId,
        code_hash: hashCode(keys, accountId, code),
        reason,
        issued_by: actor.replace(/^staff:/, ""),
        issued_at_ms: atMs,
        expires_at_ms: expiresAtMs,
        revoked_at_ms: null,
        uses,
        uses_left: uses,
        max_amount_minor: maxAmountMinor,
        currency,
      })
      .execute();
    await clearGuesses(tx, `bypass:${accountId}`);
    const terms = { codeId, note: reason, expiresAtMs, uses, maxAmountMinor, currency };
    await appendAudit(tx, { ...change, event: { type: "bypass-code-issued", ...terms } });
    const issued = await findBypassCode({ db: tx, keys }, accountId, code, atMs);
    return issued && { ...issued, code };
  });
}

/** False if the account has no such live code. */
export function revokeBypassCode(db: Db, codeId: string, change: AccountChange): Promise<boolean> {
  return db.transaction().execute(async (tx) => {
    const { numUpdatedRows } = await tx
      .updateTable("bypass_codes")
      .set({ revoked_at_ms: change.atMs })
      .where("id", "=", codeId)
      .where("account_id", "=", change.accountId)
      .where((row) => isLive(row, change.atMs))
      .executeTakeFirstOrThrow();
    if (numUpdatedRows === 0n) return false;
    await appendAudit(tx, { ...change, event: { type: "bypass-code-revoked", codeId } });
    return true;
  });
}

/** Those that one manager has issued, or without `staffId` all. */
export async function revokeLiveBypassCodes(
  tx: Db,
  by: Omit<AccountChange, "accountId">,
  staffId?: string,
): Promise<void> {
  const live = tx.updateTable("bypass_codes").where((row) => isLive(row, by.atMs));
  const revoked = await (staffId === undefined ? live : live.where("issued_by", "=", staffId))
    .set({ revoked_at_ms: by.atMs })
    .returning(["id as codeId", "account_id as accountId"])
    .execute();
  for (const { codeId, accountId } of revoked)
    await appendAudit(tx, { ...by, accountId, event: { type: "bypass-code-revoked", codeId } });
}

/** In the approval's transaction, which fails if the code has no use left. */
export async function spendBypassCode(tx: Db, codeId: string): Promise<void> {
  const spent = await tx
    .updateTable("bypass_codes")
    .set((row) => ({ uses_left: row("uses_left", "-", 1) }))
    .where("id", "=", codeId)
    .where("revoked_at_ms", "is", null)
    .where("uses_left", ">", 0)
    .returning("account_id")
    .executeTakeFirst();
  if (!spent) throw new Error("A bypass code that has ended cannot be spent.");
  await clearGuesses(tx, `bypass:${spent.account_id}`);
}

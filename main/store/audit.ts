import { createHash } from "node:crypto";
import type { Actor, AuditEvent } from "./events.ts";
import type { Db, Schema } from "./schema.ts";

/** What the first row has for its predecessor's hash. */
const CHAIN_START = "0".repeat(64);

export interface AuditEntry {
  readonly event: AuditEvent;
  readonly actor: Actor;
  readonly atMs: number;
  readonly sessionId?: string;
  readonly accountId?: string | null;
  readonly lane?: string;
}

function hashRow(row: Omit<Schema["audit_events"], "hash">): string {
  const fields = [
    row.previous_hash,
    row.seq,
    row.at_ms,
    row.event,
    row.actor,
    row.session_id,
    row.account_id,
    row.lane,
    row.detail,
  ];
  return createHash("sha256").update(JSON.stringify(fields)).digest("hex");
}

/** Adds a row to the chain, in the transaction that makes the change which it records. */
export async function appendAudit(tx: Db, entry: AuditEntry): Promise<void> {
  if (!tx.isTransaction) throw new Error("An audit row must be written in a transaction.");
  const last = await tx
    .selectFrom("audit_events")
    .select(["seq", "hash"])
    .orderBy("seq", "desc")
    .limit(1)
    .executeTakeFirst();
  const { type, ...detail } = entry.event;
  const row = {
    seq: (last?.seq ?? 0) + 1,
    at_ms: entry.atMs,
    event: type,
    actor: entry.actor,
    session_id: entry.sessionId ?? null,
    account_id: entry.accountId ?? null,
    // SQLite would store half a surrogate pair as other text than was hashed.
    lane: entry.lane?.toWellFormed() ?? null,
    detail: JSON.stringify(detail),
    previous_hash: last?.hash ?? CHAIN_START,
  };
  await tx
    .insertInto("audit_events")
    .values({ ...row, hash: hashRow(row) })
    .execute();
}

/** For an event that changes nothing else. */
export function recordAudit(db: Db, entry: AuditEntry): Promise<void> {
  return db.transaction().execute((tx) => appendAudit(tx, entry));
}

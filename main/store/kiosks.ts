import { randomUUID } from "node:crypto";
import type { Selectable } from "kysely";
import { DEFAULT_LANE } from "../contract/session.ts";
import { appendAudit } from "./audit.ts";
import type { Actor } from "./events.ts";
import { hashToken, newToken } from "./hashing.ts";
import type { Db, Schema } from "./schema.ts";

export interface Kiosk {
  readonly id: string;
  readonly lane: string;
  readonly pairedAtMs: number;
  readonly pairedByCode: boolean;
  readonly seenAtMs: number | null;
}

export interface Pairing {
  readonly lane: string;
  /** The token that this browser held before, which stops working. */
  readonly replaces: string | undefined;
  readonly actor: Actor;
  readonly byCode?: true;
}

export interface Paired {
  readonly kiosk: Kiosk;
  readonly token: string;
}

function toKiosk(row: Selectable<Schema["kiosks"]>): Kiosk {
  const { id, lane, created_at_ms: pairedAtMs, seen_at_ms: seenAtMs } = row;
  return { id, lane, pairedAtMs, pairedByCode: row.by_code === 1, seenAtMs };
}

export async function addKiosk(tx: Db, pairing: Pairing, nowMs: number): Promise<Paired> {
  const { lane, replaces, actor, byCode } = pairing;
  const token = newToken();
  if (replaces)
    await tx.deleteFrom("kiosks").where("token_hash", "=", hashToken(replaces)).execute();
  const row = await tx
    .insertInto("kiosks")
    .values({
      id: randomUUID(),
      lane,
      token_hash: hashToken(token),
      created_at_ms: nowMs,
      by_code: byCode ? 1 : 0,
      seen_at_ms: nowMs,
    })
    .returningAll()
    .executeTakeFirstOrThrow();
  const event = { type: "kiosk-paired", kioskId: row.id, byCode } as const;
  await appendAudit(tx, { event, actor, lane, atMs: nowMs });
  return { kiosk: toKiosk(row), token };
}

async function isRevokedBy(db: Db, column: "id" | "token_hash", value: string): Promise<boolean> {
  const row = await db
    .selectFrom("kiosks")
    .select("id")
    .where(column, "=", value)
    .where("revoked_at_ms", "is not", null)
    .executeTakeFirst();
  return row !== undefined;
}

export function isRevoked(db: Db, id: string): Promise<boolean> {
  return isRevokedBy(db, "id", id);
}

/** Null for a browser whose kiosk was revoked: only a pairing code brings that one back. */
export function pairKiosk(db: Db, pairing: Pairing, nowMs: number): Promise<Paired | null> {
  const { replaces } = pairing;
  return db.transaction().execute(async (tx) => {
    if (replaces && (await isRevokedBy(tx, "token_hash", hashToken(replaces)))) return null;
    return addKiosk(tx, pairing, nowMs);
  });
}

export async function findKiosk(db: Db, token: string): Promise<Kiosk | null> {
  const row = await db
    .selectFrom("kiosks")
    .selectAll()
    .where("token_hash", "=", hashToken(token))
    .where("revoked_at_ms", "is", null)
    .executeTakeFirst();
  return row ? toKiosk(row) : null;
}

export async function listKiosks(db: Db): Promise<Kiosk[]> {
  const rows = await db
    .selectFrom("kiosks")
    .selectAll()
    .where("revoked_at_ms", "is", null)
    .orderBy("created_at_ms")
    .execute();
  return rows.map(toKiosk);
}

export async function noteKioskSeen(db: Db, id: string, nowMs: number): Promise<void> {
  await db.updateTable("kiosks").set({ seen_at_ms: nowMs }).where("id", "=", id).execute();
}

/** Returns its lane, or null if no such kiosk is paired. The row stays, to know the browser again. */
export function revokeKiosk(
  db: Db,
  id: string,
  actor: Actor,
  nowMs: number,
): Promise<string | null> {
  return db.transaction().execute(async (tx) => {
    const row = await tx
      .updateTable("kiosks")
      .set({ revoked_at_ms: nowMs })
      .where("id", "=", id)
      .where("revoked_at_ms", "is", null)
      .returning("lane")
      .executeTakeFirst();
    if (!row) return null;
    const event = { type: "kiosk-revoked", kioskId: id } as const;
    await appendAudit(tx, { event, actor, lane: row.lane, atMs: nowMs });
    return row.lane;
  });
}

/** The default lane, and every one that has a kiosk. */
export async function listLanes(db: Db): Promise<string[]> {
  const paired = db.selectFrom("kiosks").select("lane").where("revoked_at_ms", "is", null);
  const lanes = (await paired.distinct().execute()).map(({ lane }) => lane);
  const byNumber = new Intl.Collator("en", { numeric: true }).compare;
  return [...new Set([DEFAULT_LANE, ...lanes])].sort(byNumber);
}

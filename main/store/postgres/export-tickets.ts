import { sql } from "kysely";
import type { ExportRequest, ExportStatus } from "../../contract/audit-export.ts";
import type { Actor } from "../events.ts";
import type { Store } from "../open.ts";
import type { Db } from "../schema.ts";
import { seal, unseal } from "../sealing.ts";
import { shopKey } from "../shop-scope.ts";
import { isUnderWay } from "./runs.ts";

const KEPT_MS = 3_600_000;
const INTERRUPTED = "The verifier that was making the export has stopped. Start it again.";

export interface ExportOrder {
  readonly id: string;
  readonly actor: Actor;
  readonly request: ExportRequest;
  readonly fileName: string;
}

export interface Ticket {
  readonly request: ExportRequest;
  readonly status: ExportStatus;
}

/** A request is sealed because its filter may name a customer. */
function placeOf(id: string, actor: Actor): string {
  return shopKey(`export ${id} ${actor}`);
}

/** Of the shop's that are not running, the newest `kept` stay. */
export async function addTicket(
  { db, keys }: Store,
  { id, actor, request, fileName }: ExportOrder,
  nowMs: number,
  kept: number,
): Promise<void> {
  const plain = Buffer.from(JSON.stringify(request));
  const sealed = await seal(keys.workspaces, placeOf(id, actor), plain);
  const newest = db.selectFrom("export_tickets").select("id").orderBy("created_at_ms", "desc");
  await db
    .deleteFrom("export_tickets")
    .where(sql<boolean>`id not in ${newest.limit(kept - 1)} and not ${isUnderWay()}`)
    .execute();
  await db
    .insertInto("export_tickets")
    .values({ id, actor, sealed, file_name: fileName, created_at_ms: Math.floor(nowMs) })
    .execute();
}

/** In all shops. */
export async function forgetOldTickets(db: Db, nowMs: number): Promise<void> {
  await sql`delete from all_export_tickets
    where created_at_ms < ${Math.floor(nowMs) - KEPT_MS} and not ${isUnderWay()}`.execute(db);
}

export async function readTicket(
  { db, keys }: Store,
  id: string,
  actor: Actor,
): Promise<Ticket | null> {
  const select = db
    .selectFrom("export_tickets")
    .select(["file_name", "sealed", "state", "done", "total", "written", "problem"])
    .select(sql<boolean>`state = 'running' and not ${isUnderWay()}`.as("abandoned"))
    .where("id", "=", id)
    .where("actor", "=", actor);
  let row = await select.executeTakeFirst();
  // The export may have ended between the reading of the row and that of its lock.
  if (row?.abandoned) row = await select.executeTakeFirst();
  if (!row) return null;
  const { file_name: fileName, done, total, written: rows } = row;
  const { state, problem } = row.abandoned
    ? { state: "failed" as const, problem: INTERRUPTED }
    : row;
  const plain = await unseal(keys.workspaces, placeOf(id, actor), row.sealed);
  return {
    request: JSON.parse(Buffer.from(plain).toString()),
    status: { id, fileName, state, progress: { done, total }, rows, problem },
  };
}

export async function countRunning(db: Db): Promise<number> {
  const running = db.selectFrom("export_tickets").select("id").where("state", "=", "running");
  return (await running.where(isUnderWay()).execute()).length;
}

async function leaveWaiting(
  db: Db,
  id: string,
  change: { state: ExportStatus["state"]; run_lock?: string; problem?: string },
): Promise<boolean> {
  const waiting = db
    .updateTable("export_tickets")
    .where("id", "=", id)
    .where("state", "=", "waiting");
  return (await waiting.set(change).executeTakeFirstOrThrow()).numUpdatedRows > 0;
}

/** False unless it was waiting. */
export function claimTicket(db: Db, id: string, lock: string): Promise<boolean> {
  return leaveWaiting(db, id, { state: "running", run_lock: lock });
}

/** False unless it was waiting. */
export function failTicket(db: Db, id: string, problem: string): Promise<boolean> {
  return leaveWaiting(db, id, { state: "failed", problem });
}

export async function cancelTicket(db: Db, id: string): Promise<void> {
  await db
    .updateTable("export_tickets")
    .set({ state: "cancelled" })
    .where("id", "=", id)
    .where("state", "in", ["waiting", "running"])
    .execute();
}

/** False if the export is not to go on. One that was whole before it heard of that counts as done. */
export async function reportOnTicket(
  db: Db,
  lock: string,
  { id, state, progress, rows, problem }: ExportStatus,
): Promise<boolean> {
  const row = await db
    .updateTable("export_tickets")
    .set({ ...progress, written: rows, problem, ...(state !== "running" && { state }) })
    .where("id", "=", id)
    .where("run_lock", "=", lock)
    .returning("state")
    .executeTakeFirst();
  return row?.state === "running";
}

import { sql } from "kysely";
import type { Db } from "../schema.ts";

export interface WorkspaceState {
  readonly version: number;
  readonly due_at_ms: number;
  readonly analysis_lock: string | null;
  readonly notes: Buffer;
  /** Left as it is unless given. */
  readonly evidence?: Buffer;
}

export interface StoredWorkspace {
  readonly record: string;
  readonly notes: Buffer;
  readonly evidence: Buffer | null;
  readonly abandoned: boolean;
}

export interface SessionPlace {
  readonly shop: string;
  readonly id: string;
}

/** A photo is in analysis, yet nobody holds its lock. Certain only under the account's lock. */
const ABANDONED = sql<boolean>`case when analysis_lock is null then false
  else pg_try_advisory_xact_lock_shared(analysis_lock) end`;

export async function addWorkspace(
  tx: Db,
  { id, lane, account }: { id: string; lane: string; account: string },
  state: WorkspaceState,
): Promise<void> {
  await tx
    .insertInto("workspaces")
    .values({ session_id: id, lane, account, ...state })
    .execute();
}

export async function readWorkspace(db: Db, id: string): Promise<StoredWorkspace | null> {
  const row = await db
    .selectFrom("workspaces")
    .innerJoin("sessions", "sessions.id", "session_id")
    .select(["record", "notes", "evidence", ABANDONED.as("abandoned")])
    .where("session_id", "=", id)
    .executeTakeFirst();
  return row ?? null;
}

/**
 * With null, removes the row and its parts. It rejects unless the session is still at `version`:
 * a verifier that has lost its lock unawares then writes nothing.
 */
export async function replaceWorkspace(
  db: Db,
  id: string,
  version: number,
  state: WorkspaceState | null,
): Promise<void> {
  const isCurrent = sql<boolean>`session_id = ${id} and version = ${version}`;
  const change = state
    ? db.updateTable("workspaces").set(state).where(isCurrent).returning("session_id")
    : db.deleteFrom("workspaces").where(isCurrent).returning("session_id");
  if (!(await change.executeTakeFirst()))
    throw new Error("Another verifier has changed the session meanwhile.");
}

/** The records of a lane's open sessions, oldest first. */
export async function readQueue(db: Db, lane: string): Promise<string[]> {
  const rows = await db
    .selectFrom("workspaces")
    .innerJoin("sessions", "sessions.id", "session_id")
    .select("record")
    .where("workspaces.lane", "=", lane)
    .orderBy("position")
    .execute();
  return rows.map(({ record }) => record);
}

export async function findOpenLinkId(db: Db, tokenHash: string): Promise<string | null> {
  const row = await db
    .selectFrom("sessions")
    .select("id")
    .where("token_hash", "=", tokenHash)
    .where("ended_at_ms", "is", null)
    .executeTakeFirst();
  return row?.id ?? null;
}

/** In all shops, oldest first. */
export function findOpenOfAccount(db: Db, account: string): Promise<SessionPlace[]> {
  return db
    .selectFrom("all_workspaces")
    .select(["shop_id as shop", "session_id as id"])
    .where("account", "=", account)
    .orderBy("position")
    .execute();
}

/** In all shops: the sessions whose time is up, or whose photo has lost its verifier. */
export function findDue(db: Db, nowMs: number): Promise<SessionPlace[]> {
  return db
    .selectFrom("all_workspaces")
    .select(["shop_id as shop", "session_id as id"])
    .where(sql<boolean>`due_at_ms <= ${Math.floor(nowMs)} or ${ABANDONED}`)
    .execute();
}

export async function whichAreOpen(db: Db, ids: readonly string[]): Promise<Set<string>> {
  const rows = await db
    .selectFrom("all_workspaces")
    .select("session_id")
    .where(sql<boolean>`session_id = any(${ids})`)
    .execute();
  return new Set(rows.map((row) => row.session_id));
}

import type { SessionState } from "../contract/session.ts";
import { hashToken } from "./hashing.ts";
import type { Db, Schema } from "./schema.ts";

/** The part of a session's record by which it is looked up. The rest is stored as it comes. */
export interface StoredSession {
  readonly id: string;
  readonly accountId: string | null;
  readonly lane: string;
  readonly state: SessionState;
  readonly endedAtMs: number | null;
}

function columns(session: StoredSession): Omit<Schema["sessions"], "id" | "token_hash"> {
  return {
    account_id: session.accountId,
    lane: session.lane,
    state: session.state,
    ended_at_ms: session.endedAtMs,
    record: JSON.stringify(session),
  };
}

export async function addSession(
  tx: Db,
  session: StoredSession,
  phoneToken: string,
): Promise<void> {
  await tx
    .insertInto("sessions")
    .values({ id: session.id, token_hash: hashToken(phoneToken), ...columns(session) })
    .execute();
}

export async function updateSession(tx: Db, session: StoredSession): Promise<void> {
  const { numUpdatedRows } = await tx
    .updateTable("sessions")
    .set(columns(session))
    .where("id", "=", session.id)
    .where("ended_at_ms", "is", null)
    .executeTakeFirstOrThrow();
  if (numUpdatedRows !== 1n) throw new Error("A session that has ended cannot change.");
}

export async function findSession<T extends StoredSession>(db: Db, id: string): Promise<T | null> {
  const row = await db
    .selectFrom("sessions")
    .select("record")
    .where("id", "=", id)
    .executeTakeFirst();
  return row ? (JSON.parse(row.record) as T) : null;
}

export async function findSessionId(db: Db, phoneToken: string): Promise<string | null> {
  const row = await db
    .selectFrom("sessions")
    .select("id")
    .where("token_hash", "=", hashToken(phoneToken))
    .executeTakeFirst();
  return row?.id ?? null;
}

export async function findOpenSessions<T extends StoredSession>(db: Db): Promise<T[]> {
  const rows = await db
    .selectFrom("sessions")
    .select("record")
    .where("ended_at_ms", "is", null)
    .execute();
  return rows.map((row) => JSON.parse(row.record) as T);
}

export async function findLastEnded<T extends StoredSession>(
  db: Db,
  lane: string,
): Promise<T | null> {
  const row = await db
    .selectFrom("sessions")
    .select("record")
    .where("lane", "=", lane)
    .where("ended_at_ms", "is not", null)
    .orderBy("ended_at_ms", "desc")
    .limit(1)
    .executeTakeFirst();
  return row ? (JSON.parse(row.record) as T) : null;
}

export async function addChallenge(tx: Db, sessionId: string, payload: string): Promise<void> {
  await tx
    .insertInto("challenges")
    .values({ payload_hash: hashToken(payload), session_id: sessionId })
    .execute();
}

/** The session for which this terminal drew a challenge, if it did. */
export async function findChallengeSession(
  db: Db,
  payload: string,
): Promise<{ readonly id: string; readonly state: SessionState } | null> {
  const row = await db
    .selectFrom("challenges")
    .innerJoin("sessions", "sessions.id", "session_id")
    .select(["sessions.id", "state"])
    .where("payload_hash", "=", hashToken(payload))
    .executeTakeFirst();
  return row ?? null;
}

import { sql } from "kysely";
import type { SessionRecord } from "../sessions/record.ts";
import { TYPED_ACCOUNT } from "../store/migrations/audit-index.ts";
import type { Db } from "../store/schema.ts";

const PAGE_ROWS = 50;

/** Oldest first. An enrolment that failed before the account existed has its name, but no id. */
export async function findSessionIds(db: Db, accountId: string, name: string): Promise<string[]> {
  const sessions = db.selectFrom("sessions").select(["id", "ended_at_ms"]);
  const own = await sessions.where("account_id", "=", accountId).execute();
  const named = await sessions
    .where("account_id", "is", null)
    .where(sql.raw(TYPED_ACCOUNT), "=", name)
    .execute();
  const endMs = (row: (typeof own)[number]): number => row.ended_at_ms ?? Number.MAX_SAFE_INTEGER;
  return [...own, ...named].sort((a, b) => endMs(a) - endMs(b)).map(({ id }) => id);
}

/** In pages and in the order of `ids`, without those that retention has removed meanwhile. */
export async function* readSessions(
  db: Db,
  ids: readonly string[],
): AsyncGenerator<SessionRecord[]> {
  for (let from = 0; from < ids.length; from += PAGE_ROWS) {
    const page = ids.slice(from, from + PAGE_ROWS);
    const rows = await db
      .selectFrom("sessions")
      .select(["id", "record"])
      .where("id", "in", page)
      .execute();
    yield rows
      .sort((a, b) => page.indexOf(a.id) - page.indexOf(b.id))
      .map(({ record }) => JSON.parse(record) as SessionRecord);
  }
}

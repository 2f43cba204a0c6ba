import { setImmediate as nextTurn } from "node:timers/promises";
import { type InferResult, type RawBuilder, sql } from "kysely";
import type { SessionRecord } from "../sessions/record.ts";
import { TYPED_ACCOUNT } from "../store/migrations/audit-index.ts";
import type { Db } from "../store/schema.ts";

const PAGE_ROWS = 50;
/** Of which a few fields are read, in about a millisecond. */
const SCANNED_ROWS = 200;
export const BROWSER_HASH: RawBuilder<string | null> = sql<string | null>`record ->> 'browserHash'`;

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

/** An enrolment still names the browser of a phone that has been revoked. */
export async function browsersOf(
  db: Db,
  accountId: string,
  table: "sessions" | "all_sessions" = "sessions",
): Promise<Set<string | null>> {
  const bound = db
    .selectFrom("browsers")
    .innerJoin("phones", "phones.id", "phone_id")
    .select("browser_hash as hash")
    .where("account_id", "=", accountId);
  const enrolled = db
    .selectFrom(table)
    .select(BROWSER_HASH.as("hash"))
    .where("account_id", "=", accountId)
    .where("state", "=", "enrolled");
  return new Set(
    [...(await bound.execute()), ...(await enrolled.execute())].map(({ hash }) => hash),
  );
}

/**
 * Self-service enrolments that ended without an account. Each had a number of its own, so only the
 * browser ties it to the customer.
 */
export async function findKioskAttemptIds(db: Db, accountId: string): Promise<string[]> {
  const browsers = await browsersOf(db, accountId);
  const number = sql.raw<string>(TYPED_ACCOUNT);
  const attempts = db
    .selectFrom("sessions")
    .select(["id", "ended_at_ms", number.as("number"), BROWSER_HASH.as("hash")])
    .select(sql<string | null>`record -> 'screening'`.as("screening"))
    .where("account_id", "is", null)
    .orderBy(number)
    .limit(SCANNED_ROWS);
  const ids: string[] = [];
  for (let after: string | undefined = ""; after !== undefined; await nextTurn()) {
    const page: InferResult<typeof attempts> = await attempts.where(number, ">", after).execute();
    for (const { id, ended_at_ms, hash, screening } of page)
      if (screening && ended_at_ms !== null && hash && browsers.has(hash)) ids.push(id);
    after = page[SCANNED_ROWS - 1]?.number;
  }
  return ids;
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

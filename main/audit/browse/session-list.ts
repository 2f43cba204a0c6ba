import { expressionBuilder, type SelectQueryBuilder } from "kysely";
import { AUDIT_PAGE_SIZE, type AuditPage, type LoggedSession } from "../../contract/audit.ts";
import type { Db, Schema } from "../../store/schema.ts";
import { readLoggedSessions } from "./logged-sessions.ts";
import { readActorNames } from "./names.ts";
import { during, type Scope, sessionMatches } from "./scope.ts";
import { before, type SeqRange, windows } from "./seq-range.ts";

/** About 10,000 sessions, which one query reads in a few milliseconds. */
export const SESSION_WINDOW = 131_072;

/** The sessions in scope that began within `window`. */
export function matchingSessions(
  db: Db,
  scope: Scope,
  window: SeqRange,
): SelectQueryBuilder<Schema, "session_index", object> {
  return db
    .selectFrom("session_index")
    .where((eb) => eb.between("first_seq", window.first, window.last))
    .where(during(scope, "started_at_ms"))
    .where(sessionMatches(scope));
}

export async function listSessions(
  db: Db,
  scope: Scope,
  beforeSeq?: number,
): Promise<AuditPage<LoggedSession>> {
  const found: number[] = [];
  for await (const window of windows(db, before(scope.seqs, beforeSeq), SESSION_WINDOW, "desc")) {
    const rows = await matchingSessions(db, scope, window)
      .select("first_seq")
      .orderBy("first_seq", "desc")
      .limit(AUDIT_PAGE_SIZE + 1)
      .execute();
    found.push(...rows.map((row) => row.first_seq));
    if (found.length > AUDIT_PAGE_SIZE) break;
  }
  if (found.length === 0) return { items: [], next: null };
  const seqs = found.slice(0, AUDIT_PAGE_SIZE);
  const which = expressionBuilder<Schema, "session_index">()("first_seq", "in", seqs);
  return {
    items: await readLoggedSessions(db, await readActorNames(db), which),
    next: found.length > seqs.length ? Math.min(...seqs) : null,
  };
}

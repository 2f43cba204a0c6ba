import { type Expression, type SelectQueryBuilder, type SqlBool, sql } from "kysely";
import { NOTABLE } from "../../store/migrations/audit-index.ts";
import type { Db, Schema } from "../../store/schema.ts";
import { during, type Scope, sessionMatches } from "./scope.ts";
import { advance, isEmpty, leading, type Order, type SeqRange } from "./seq-range.ts";

/** One query looks at no more rows than this, whatever it finds, since the tills wait behind it. */
export const WIDEST_WINDOW = 32_768;
const NARROWEST_WINDOW = 1_024;
/** As routine as a photo, but in the index of the notable rows, whose definition is fixed. */
const ALSO_ROUTINE = ["screening-repeated", "screening-judged", "move-started", "recording-judged"];

export interface RowScope extends Scope {
  /** Leaves out the steps that most sessions take. */
  readonly notableOnly?: boolean;
}

type Seqs = SelectQueryBuilder<Schema, never, { seq: number }>;

/**
 * A session's rows match if the session does. So does a cashier's notable act, such as an override,
 * in a session that someone else started. A row outside any session matches by its own lane, actor
 * and account, and has no outcome.
 */
export function matchingSeqs(db: Db, scope: RowScope, { first, last }: SeqRange): Seqs {
  const { lane, cashier, account, outcome, types } = scope;
  const notableOnly = scope.notableOnly || types !== undefined;
  const inWindow = sql<boolean>`seq between ${first} and ${last} and ${during(scope, "at_ms")}`;
  const rows = db.selectFrom("audit_events").select("seq").where(inWindow);
  const indexed = rows.where(sql.raw<boolean>(NOTABLE));
  const telling = notableOnly ? indexed.where("event", "not in", ALSO_ROUTINE) : indexed;
  const notable = types ? indexed.where("event", "in", types) : telling;
  if (!(lane || cashier || account || outcome)) return notableOnly ? notable : rows;

  const longest = sql`(select max(last_seq - first_seq) from session_index)`;
  const nearby = db
    .selectFrom("session_index")
    .where(sql<boolean>`first_seq between ${first} - ${longest} and ${last}`);
  // As an expression, `session_id` leads the planner to no index but that of the notable rows.
  const sessionId = sql<string>`coalesce(audit_events.session_id, '')`;
  const inSessionsOf = (wanted: Scope): Expression<SqlBool> => {
    const sessions = nearby.where(sessionMatches({ ...wanted, types: undefined }));
    return sql`${sessionId} in ${sessions.select("session_index.session_id")}`;
  };

  const parts: Seqs[] = [];
  if (cashier) {
    const ofAnyone = inSessionsOf({ ...scope, cashier: undefined });
    parts.push(notable.where("actor", "=", cashier).where(sessionId, "<>", "").where(ofAnyone));
  }
  if (!outcome) {
    const outside = notable
      .where(sessionId, "=", "")
      .where((eb) => eb.and({ lane, actor: cashier }));
    parts.push(account ? outside.where("account_id", "=", account.id) : outside);
  }
  const inSessions: Seqs = notableOnly
    ? notable.where(inSessionsOf(scope))
    : nearby
        .where(sessionMatches(scope))
        // SQLite never reorders a cross join.
        .crossJoin("audit_events")
        .whereRef("audit_events.session_id", "=", "session_index.session_id")
        .where(inWindow)
        .select("seq");
  return parts.reduce((all, part) => all.union(part), inSessions);
}

/** The rows in scope, at most `batchRows` at a time. The window widens while matches are rare. */
export async function* matchingRows(
  db: Db,
  scope: RowScope,
  order: Order,
  batchRows: number,
): AsyncGenerator<Schema["audit_events"][]> {
  let size = NARROWEST_WINDOW;
  for (let left = scope.seqs; !isEmpty(left); ) {
    const window = leading(left, size, order);
    const seqs = matchingSeqs(db, scope, window).orderBy("seq", order).limit(batchRows);
    const rows = await db
      .selectFrom("audit_events")
      .selectAll()
      .where("seq", "in", seqs)
      .orderBy("seq", order)
      .execute();
    if (rows.length > 0) yield rows;
    const cutAt = rows[batchRows - 1]?.seq;
    left = await advance(db, left, cutAt ?? (order === "asc" ? window.last : window.first), order);
    size = cutAt ? Math.max(size / 2, NARROWEST_WINDOW) : Math.min(size * 2, WIDEST_WINDOW);
  }
}

import { type Expression, expressionBuilder, type SqlBool, sql } from "kysely";
import type { AuditFilter } from "../../contract/audit-filter.ts";
import { findAccount } from "../../store/accounts.ts";
import { TYPED_ACCOUNT, UTC_DAY } from "../../store/migrations/audit-index.ts";
import type { Db, Schema } from "../../store/schema.ts";
import { dayRange, type TimeRange } from "./days.ts";
import { ALL_ROWS, NO_ROWS, occupied, type SeqRange } from "./seq-range.ts";
import { TOPICS } from "./topics.ts";

const DAY_MS = 86_400_000;
/** The ends of what a `Date` can hold. */
const [FIRST_DAY, LAST_DAY] = [-100_000_000, 100_000_000];

/** A filter in the database's terms, as the log stood at one moment. */
export interface Scope extends TimeRange, Pick<AuditFilter, "lane" | "cashier" | "outcome"> {
  /** No row outside this range can match. */
  readonly seqs: SeqRange;
  readonly account?: { readonly id: string | null; readonly name: string } | undefined;
  /** Only notable events of these types. No whole session passes. */
  readonly types?: readonly string[] | undefined;
}

/** A clock can be set back, so time need not rise with `seq`: each day is asked for its own ends. */
export async function seqsWithin(db: Db, { fromMs, untilMs }: TimeRange): Promise<SeqRange> {
  if (fromMs === null && untilMs === null) return occupied(db, ALL_ROWS);
  const firstDay = fromMs === null ? FIRST_DAY : Math.trunc(fromMs / DAY_MS);
  const lastDay = untilMs === null ? LAST_DAY : Math.trunc(untilMs / DAY_MS);
  const utcDay = sql.raw(UTC_DAY);
  const { rows } = await sql<SeqRange>`
    with recursive days (day) as (
      select (select min(${utcDay}) from audit_events where ${utcDay} >= ${firstDay})
      union all
      select (select min(${utcDay}) from audit_events where ${utcDay} > day)
      from days where day < ${lastDay})
    select
      coalesce(min((select min(seq) from audit_events where ${utcDay} = day)), ${NO_ROWS.first})
        as first,
      coalesce(max((select max(seq) from audit_events where ${utcDay} = day)), ${NO_ROWS.last})
        as last
    from days where day <= ${lastDay}`.execute(db);
  const { first, last } = rows[0] ?? NO_ROWS;
  return { first: Math.max(first, ALL_ROWS.first), last: Math.min(last, ALL_ROWS.last) };
}

export async function scopeOf(db: Db, filter: AuditFilter, timeZone: string): Promise<Scope> {
  const { lane, cashier, outcome, about, account: name } = filter;
  const range = dayRange(filter, timeZone);
  const account =
    name === undefined ? undefined : { name, id: (await findAccount(db, name))?.id ?? null };
  const types = about && TOPICS[about];
  return { ...range, seqs: await seqsWithin(db, range), lane, cashier, outcome, account, types };
}

export function during(
  { fromMs, untilMs }: TimeRange,
  column: "at_ms" | "started_at_ms",
): Expression<SqlBool> {
  const eb = expressionBuilder<Schema, "audit_events" | "session_index">();
  return eb.and([
    ...(fromMs === null ? [] : [eb(column, ">=", fromMs)]),
    ...(untilMs === null ? [] : [eb(column, "<", untilMs)]),
  ]);
}

/** What the scope asks of a row of `session_index`, apart from its time. */
export function sessionMatches(scope: Scope): Expression<SqlBool> {
  const { lane, cashier, outcome, account, types } = scope;
  const eb = expressionBuilder<Schema, "session_index">();
  if (types) return eb.lit(false);
  const own = eb.and({
    "session_index.lane": lane,
    "session_index.cashier": cashier,
    "session_index.state": outcome,
  });
  if (!account) return own;
  const failedEnrolments = eb
    .selectFrom("sessions")
    .select("sessions.id")
    .where("sessions.account_id", "is", null)
    .where(sql.raw(TYPED_ACCOUNT), "=", account.name)
    .where(sql`record -> 'staff'`, "is", null);
  const byName = eb("session_index.account_id", "is", null).and(
    "session_index.session_id",
    "in",
    failedEnrolments,
  );
  return eb.and([own, eb.or([eb("session_index.account_id", "=", account.id), byName])]);
}

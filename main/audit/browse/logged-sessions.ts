import { type Expression, type SqlBool, sql } from "kysely";
import type { LoggedSession } from "../../contract/audit.ts";
import type { Reason, SessionKind } from "../../contract/session.ts";
import type { Db } from "../../store/schema.ts";
import { actorName } from "./names.ts";

const SCREENING = sql`record -> 'screening'`;
const STAFF = sql`record -> 'staff'`;

/** The sessions that `which` picks from `session_index`, newest first, with today's names. */
export async function readLoggedSessions(
  db: Db,
  actorNames: ReadonlyMap<string, string>,
  which: Expression<SqlBool>,
): Promise<LoggedSession[]> {
  const rows = await db
    .selectFrom("session_index")
    .innerJoin("sessions", "sessions.id", "session_index.session_id")
    .leftJoin("accounts", "accounts.id", "session_index.account_id")
    .select([
      "sessions.id",
      "first_seq as seq",
      "sessions.state",
      "started_at_ms as startedAtMs",
      "sessions.ended_at_ms as endedAtMs",
      "sessions.lane",
      "cashier",
      "retakes",
      sql<SqlBool>`${SCREENING} is not null`.as("screened"),
      sql<SqlBool>`${STAFF} is not null`.as("ofStaff"),
      sql<SessionKind>`record ->> 'kind'`.as("kind"),
      sql<Reason | null>`record ->> 'reason'`.as("reason"),
      sql<string | null>`record ->> 'reference'`.as("reference"),
      sql<number | null>`cast(record ->> 'amountMinor' as bigint)`.as("amountMinor"),
      sql<string>`record ->> 'currency'`.as("currency"),
      // Until an enrolment has made the account, the only name is the one that was typed.
      // In self-service nobody has typed one, and the number that was drawn means nothing yet.
      sql<string | null>`case when session_index.account_id is null and ${SCREENING} is null
        then nullif(record ->> 'account', '') else accounts.name end`.as("account"),
    ])
    .where(which)
    .orderBy("first_seq", "desc")
    .execute();
  return rows.map(({ screened, ofStaff, ...row }) => ({
    ...row,
    cashier: actorName(actorNames, row.cashier),
    ...(screened ? { selfService: true } : {}),
    ...(ofStaff ? { signInPhone: true, account: null } : {}),
  }));
}

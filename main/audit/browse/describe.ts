import { sql } from "kysely";
import type { LoggedSession } from "../../contract/audit.ts";
import { FinalState } from "../../contract/session.ts";
import type { Db, Schema } from "../../store/schema.ts";
import { readLoggedSessions } from "./logged-sessions.ts";
import { actorName, readAccountNames } from "./names.ts";

type AuditRow = Schema["audit_events"];

/** A row of the log, and what its ids stand for today. Outside a session most of that is null. */
export interface DescribedRow extends AuditRow {
  /** A person's or a till's name, or words such as "Kiosk". */
  readonly actorName: string;
  /** Who started the session. */
  readonly cashierName: string | null;
  /** Null once the customer has been erased. */
  readonly accountName: string | null;
  /** Whether this is of a sign-in phone's enrolment, or of self-service that has opened no account. */
  readonly anonymous: boolean;
  readonly reference: string | null;
  readonly amountMinor: number | null;
  readonly currency: string | null;
  readonly kind: LoggedSession["kind"] | null;
  /** How the session ended, and why. Both are null while it is open. */
  readonly outcome: FinalState | null;
  readonly reason: LoggedSession["reason"];
}

const FINAL_STATES: ReadonlySet<string> = new Set(FinalState.options);

function distinct(ids: readonly (string | null)[]): string[] {
  return [...new Set(ids)].filter((id) => id !== null);
}

/** For a batch of at most a few thousand rows. */
export async function describeRows(
  db: Db,
  actorNames: ReadonlyMap<string, string>,
  rows: readonly AuditRow[],
): Promise<DescribedRow[]> {
  const ids = distinct(rows.map((row) => row.session_id));
  const which = sql<boolean>`session_id in (${sql.join(ids)})`;
  const found = ids.length > 0 ? await readLoggedSessions(db, actorNames, which) : [];
  const sessions = new Map<string | null, LoggedSession>(found.map((each) => [each.id, each]));
  const others = rows.filter((row) => !sessions.has(row.session_id));
  const accountNames = await readAccountNames(db, distinct(others.map((row) => row.account_id)));
  return rows.map((row) => {
    const session = sessions.get(row.session_id);
    const ended = session && FINAL_STATES.has(session.state) ? session : null;
    // A phone that acts for no customer is that of a member of staff.
    const ofStaff = session
      ? session.signInPhone === true
      : row.event === "sign-in-ended" && !row.account_id;
    return Object.assign(row, {
      actorName:
        ofStaff && row.actor === "phone" ? "Staff phone" : actorName(actorNames, row.actor),
      cashierName: session?.cashier ?? null,
      accountName: session ? session.account : (accountNames.get(row.account_id ?? "") ?? null),
      anonymous: ofStaff || (session?.selfService === true && session.state !== "enrolled"),
      reference: session?.reference ?? null,
      amountMinor: session?.amountMinor ?? null,
      currency: session?.currency ?? null,
      kind: session?.kind ?? null,
      outcome: (ended?.state ?? null) as FinalState | null,
      reason: ended?.reason ?? null,
    });
  });
}

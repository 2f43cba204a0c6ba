import type { AuditFilter } from "../../main/contract/audit-filter.ts";
import { FIXTURE_TIME_ZONE } from "../bench/audit-fixture.ts";
import { auditRows } from "../store/audit-chain.ts";
import { query } from "../support/verifier.ts";

const CALENDAR = new Intl.DateTimeFormat("sv", { timeZone: FIXTURE_TIME_ZONE });

export function isNotable({ event }: { event: string }): boolean {
  return !/^(session-|claimed|confirmed|challenge-|photo-|pin-(tried|acc)|state-|.*refined)/.test(
    event,
  );
}

/** Filters the whole log in memory as docs/audit-log.md says, with no index and no Temporal. */
export function readOracle(dataDir: string) {
  const rows = auditRows(dataDir).map((row) => ({ ...row, day: CALENDAR.format(row.at_ms) }));
  const table = (sql: string) => new Map(query<object>(dataDir, sql).map(Object.values));
  const [records, names] = ["record from sessions", "name from accounts"].map((rest) =>
    table(`select id, ${rest}`),
  );
  const sessions = rows
    .filter(({ event }) => event === "session-started")
    .map((start) => ({ ...start, ...JSON.parse(records.get(start.session_id)) }));
  const byId = new Map(sessions.map((session) => [session.id, session]));

  function passes(filter: AuditFilter, day: string, { lane, actor, account, state }): boolean {
    const wanted = [filter.lane, filter.cashier, filter.account, filter.outcome];
    const found = [lane, actor, account, state];
    const onDay = day >= (filter.from ?? day) && day <= (filter.to ?? day);
    return onDay && wanted.every((value, index) => value === undefined || value === found[index]);
  }
  return {
    days: [...new Set(rows.map(({ day }) => day))],
    sessions: (filter: AuditFilter) => sessions.filter((each) => passes(filter, each.day, each)),
    rows: (filter: AuditFilter) =>
      rows.filter((row) => {
        const own = { ...row, account: names.get(row.account_id), state: null };
        const session = byId.get(row.session_id);
        const asItsActors = session && isNotable(row) && { ...session, actor: row.actor };
        return [session ?? own, asItsActors].some((each) => each && passes(filter, row.day, each));
      }),
  };
}

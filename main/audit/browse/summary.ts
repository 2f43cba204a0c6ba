import { type RawBuilder, sql } from "kysely";
import type { AuditSummary } from "../../contract/audit.ts";
import type { FinalState } from "../../contract/session.ts";
import type { Db } from "../../store/schema.ts";
import { type Periods, periodsBetween } from "./periods.ts";
import type { Scope } from "./scope.ts";
import { windows } from "./seq-range.ts";
import { matchingSessions, SESSION_WINDOW } from "./session-list.ts";
import { timeTaken } from "./time-taken.ts";

/** Grouping a session costs several times what finding it does. */
const SUMMARY_WINDOW = SESSION_WINDOW / 2;
const DECIDED: readonly FinalState[] = ["approved", "enrolled", "rejected"];
const NO_OUTCOMES = { approved: 0, enrolled: 0, rejected: 0, cancelled: 0, expired: 0 };

/** Follows the scope's days alone, so that charts of one lane and of another line up. */
async function periodsOf(db: Db, scope: Scope, timeZone: string): Promise<Periods> {
  const { seqs, fromMs, untilMs } = scope;
  const moments: number[] = [];
  for await (const window of windows(db, seqs, SESSION_WINDOW, "asc")) {
    const { firstMs, lastMs } = await matchingSessions(db, { seqs, fromMs, untilMs }, window)
      .select(({ fn }) => [
        fn.min<number | null>("started_at_ms").as("firstMs"),
        fn.max<number | null>("started_at_ms").as("lastMs"),
      ])
      .executeTakeFirstOrThrow();
    if (firstMs !== null && lastMs !== null) moments.push(firstMs, lastMs);
  }
  if (moments.length === 0) return { unit: "day", starts: [] };
  return periodsBetween(Math.min(...moments), Math.max(...moments), timeZone);
}

/** The index of the period in which a session began, as a binary search. */
function periodIndex(starts: Periods["starts"], low: number, high: number): RawBuilder<number> {
  if (low >= high) return sql.lit(low);
  const middle = Math.ceil((low + high) / 2);
  return sql`case when started_at_ms < ${starts[middle]?.atMs}
    then ${periodIndex(starts, low, middle - 1)} else ${periodIndex(starts, middle, high)} end`;
}

export async function summarise(db: Db, scope: Scope, timeZone: string): Promise<AuditSummary> {
  const { unit, starts } = await periodsOf(db, scope, timeZone);
  const periods = starts.map(({ day }) => ({ start: day, outcomes: { ...NO_OUTCOMES } }));
  const period = periodIndex(starts, 0, starts.length - 1).as("period");
  const measured = scope.outcome ? [scope.outcome] : DECIDED;
  const retakes: number[] = [];
  const sessionsBySeconds = new Map<number, number>();
  for await (const window of windows(db, scope.seqs, SUMMARY_WINDOW, "asc")) {
    const ended = matchingSessions(db, scope, window)
      .where("ended_at_ms", "is not", null)
      .select(({ fn }) => fn.countAll<number>().as("sessions"));
    const groups = await ended
      .select([period, "state", "retakes"])
      .groupBy(["period", "state", "retakes"])
      .$narrowType<{ state: FinalState }>()
      .execute();
    for (const group of groups) {
      const outcomes = periods[group.period]?.outcomes;
      if (outcomes) outcomes[group.state] += group.sessions;
      if (measured.includes(group.state))
        retakes[group.retakes] = (retakes[group.retakes] ?? 0) + group.sessions;
    }
    if (groups.length === 0) continue;
    const times = await ended
      .where("state", "in", measured)
      .select(sql<number>`(ended_at_ms - started_at_ms) / 1000`.as("seconds"))
      .groupBy("seconds")
      .execute();
    for (const { seconds, sessions } of times) {
      sessionsBySeconds.set(seconds, (sessionsBySeconds.get(seconds) ?? 0) + sessions);
    }
  }
  return {
    unit,
    periods,
    retakes: Array.from(retakes, (sessions) => sessions ?? 0),
    timeTaken: timeTaken(sessionsBySeconds),
  };
}

import { sql } from "kysely";
import { UTC_DAY } from "../../store/migrations/audit-index.ts";
import type { Db } from "../../store/schema.ts";

const DAY_MS = 86_400_000;
/** A longer time without any row counts as this long. */
const MAX_SILENCE_DAYS = 7;

/** The day with a row that is nearest to `day`, on one side of it. */
async function activeDay(db: Db, side: "<" | ">=", day: number): Promise<number | null> {
  const utcDay = sql.raw<number>(UTC_DAY);
  const row = await db
    .selectFrom("audit_events")
    .select(utcDay.as("day"))
    .where(utcDay, side, day)
    .orderBy(utcDay, side === "<" ? "desc" : "asc")
    .limit(1)
    .executeTakeFirst();
  return row?.day ?? null;
}

/**
 * Rows before this time are older than `retentionDays`. Null if the log is not that long. Days are
 * counted back through the log itself, so a clock that jumps years ahead ages it by a week.
 */
export async function cutoffMs(
  db: Db,
  retentionDays: number,
  nowMs: number,
): Promise<number | null> {
  let day = Math.floor(nowMs / DAY_MS);
  for (let left = retentionDays; left > 0; ) {
    const step = Math.min(left, MAX_SILENCE_DAYS);
    const earliest = (await activeDay(db, ">=", day - step)) ?? day;
    if (earliest < day) {
      left -= day - earliest;
      day = earliest;
      continue;
    }
    const beforeSilence = await activeDay(db, "<", day);
    if (beforeSilence === null) return null;
    left -= step;
    day = beforeSilence + 1;
  }
  return day * DAY_MS;
}

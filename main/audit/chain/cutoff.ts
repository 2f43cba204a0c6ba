import { sql } from "kysely";
import { UTC_DAY } from "../../store/migrations/audit-index.ts";
import type { Db } from "../../store/schema.ts";

const DAY_MS = 86_400_000;
/** A longer time without any row counts as this long. */
const MAX_SILENCE_DAYS = 7;

async function lastDayBefore(db: Db, day: number): Promise<number | null> {
  const utcDay = sql.raw<number>(UTC_DAY);
  const row = await db
    .selectFrom("audit_events")
    .select(utcDay.as("day"))
    .where(utcDay, "<", day)
    .orderBy(utcDay, "desc")
    .limit(1)
    .executeTakeFirst();
  return row?.day ?? null;
}

/**
 * Rows before this time are older than `retentionDays`. Null if there are none. Days are counted
 * back through the log itself, so a clock that jumps years ahead ages it by a week.
 */
export async function cutoffMs(
  db: Db,
  retentionDays: number,
  nowMs: number,
): Promise<number | null> {
  let day = Math.floor(nowMs / DAY_MS);
  for (let left = retentionDays; left > 0; left -= MAX_SILENCE_DAYS) {
    const active = await lastDayBefore(db, day);
    if (active === null) return null;
    day = Math.min(day - Math.min(left, MAX_SILENCE_DAYS), active + 1);
  }
  return day * DAY_MS;
}

import { Temporal } from "temporal-polyfill";
import type { AuditFilter } from "../../contract/audit-filter.ts";

/** `fromMs` is included and `untilMs` is not. Null leaves that end open. */
export interface TimeRange {
  readonly fromMs: number | null;
  readonly untilMs: number | null;
}

/** The day's first instant. That is not midnight where the clocks skip it. */
export function dayStartMs(day: Temporal.PlainDate, timeZone: string): number {
  return day.toZonedDateTime(timeZone).epochMilliseconds;
}

export function dayOf(atMs: number, timeZone: string): Temporal.PlainDate {
  return Temporal.Instant.fromEpochMilliseconds(atMs).toZonedDateTimeISO(timeZone).toPlainDate();
}

/** From the start of the day `from` to the end of the day `to`, as the shop's clocks ran. */
export function dayRange(
  { from, to }: Pick<AuditFilter, "from" | "to">,
  timeZone: string,
): TimeRange {
  return {
    fromMs: from ? dayStartMs(Temporal.PlainDate.from(from), timeZone) : null,
    untilMs: to ? dayStartMs(Temporal.PlainDate.from(to).add({ days: 1 }), timeZone) : null,
  };
}

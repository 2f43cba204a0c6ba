import type { Temporal } from "temporal-polyfill";
import type { PeriodUnit } from "../../contract/audit.ts";
import { dayOf, dayStartMs } from "./days.ts";

/** Two months of days, or five years of months, still fit a chart. */
const MAX_PERIODS = 62;

export interface Periods {
  readonly unit: PeriodUnit;
  /** Each ends where the next begins. */
  readonly starts: readonly { readonly day: string; readonly atMs: number }[];
}

function layOut(
  first: Temporal.PlainDate,
  last: Temporal.PlainDate,
): { unit: PeriodUnit; start: Temporal.PlainDate; count: number; step: Temporal.DurationLike } {
  const days = first.until(last).days + 1;
  if (days <= MAX_PERIODS) return { unit: "day", start: first, count: days, step: { days: 1 } };
  const months = 12 * (last.year - first.year) + last.month - first.month + 1;
  const start = first.with({ day: 1 });
  if (months <= MAX_PERIODS) return { unit: "month", start, count: months, step: { months: 1 } };
  // Only a clock that was wildly wrong makes a step of more than one year.
  const years = last.year - first.year + 1;
  const step = { years: Math.ceil(years / MAX_PERIODS) };
  const count = Math.ceil(years / step.years);
  return { unit: "year", start: start.with({ month: 1 }), count, step };
}

/** The shop's days, months or years that cover both moments and all between. */
export function periodsBetween(firstMs: number, lastMs: number, timeZone: string): Periods {
  const { unit, start, count, step } = layOut(dayOf(firstMs, timeZone), dayOf(lastMs, timeZone));
  const starts: Periods["starts"][number][] = [];
  for (let day = start; starts.length < count; day = day.add(step)) {
    starts.push({ day: day.toString(), atMs: dayStartMs(day, timeZone) });
  }
  return { unit, starts };
}

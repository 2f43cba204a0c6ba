export interface DayRange {
  readonly from: string;
  readonly to: string;
}

/** The usual ranges, by the shop's calendar: the office may be open in another time zone. */
export function recentDays(nowMs: number, timeZone: string): Record<string, DayRange> {
  const parts = new Intl.DateTimeFormat("en-US", { timeZone }).formatToParts(nowMs);
  const part = (name: string): number => Number(parts.find(({ type }) => type === name)?.value);
  const [month, today] = [part("month") - 1, part("day")];
  const day = (inMonth: number, date: number): string =>
    new Date(Date.UTC(part("year"), inMonth, date)).toISOString().slice(0, 10);
  const to = day(month, today);
  return {
    Today: { from: to, to },
    "Last 7 days": { from: day(month, today - 6), to },
    "This month": { from: day(month, 1), to },
    "Last month": { from: day(month - 1, 1), to: day(month, 0) },
  };
}

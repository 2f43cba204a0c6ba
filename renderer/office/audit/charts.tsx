import type { ReactElement } from "react";
import type { AuditSummary, PeriodUnit } from "../../../main/contract/audit.ts";
import type { FinalState } from "../../../main/contract/session.ts";
import { Notice } from "../../ui/notice.tsx";
import { useLoad } from "../use-load.ts";
import { BarChart, sum } from "./bar-chart.tsx";
import { NothingFound } from "./nothing-found.tsx";
import { durationWords, OUTCOMES, spelledOut } from "./session-words.ts";
import type { ViewProps } from "./view.ts";
import "./charts.css";

interface ChartProps {
  summary: AuditSummary;
  locale: string;
}

type Styles = readonly [full: Intl.DateTimeFormatOptions, short: Intl.DateTimeFormatOptions];

const PERIOD_STYLES: Readonly<Record<PeriodUnit, Styles>> = {
  day: [{ dateStyle: "medium" }, { day: "numeric", month: "short" }],
  month: [
    { month: "long", year: "numeric" },
    { month: "short", year: "numeric" },
  ],
  year: [{ year: "numeric" }, { year: "numeric" }],
};

const STATES = Object.keys(OUTCOMES) as FinalState[];
const SESSIONS = [{ title: "Sessions", fill: "sessions" }];

function share(part: number, whole: number, locale: string): string {
  return (part / whole).toLocaleString(locale, { style: "percent", maximumFractionDigits: 1 });
}

function OutcomeChart({ summary: { unit, periods }, locale }: ChartProps): ReactElement {
  const [full, short] = PERIOD_STYLES[unit];
  const write = (day: string, style: Intl.DateTimeFormatOptions): string =>
    new Date(day).toLocaleDateString(locale, { ...style, timeZone: "UTC" });
  const series = STATES.map((state) => ({
    title: OUTCOMES[state].title,
    fill: state,
    total: sum(periods.map(({ outcomes }) => outcomes[state])),
  }));
  const all = sum(series.map(({ total }) => total));
  const bars = periods.map(({ start, outcomes }) => ({
    label: write(start, full),
    shortLabel: write(start, short),
    counts: STATES.map((state) => outcomes[state]),
  }));
  const chart = { barName: spelledOut(unit), series, bars, maxLabels: 8, locale };
  return (
    <BarChart title={`Outcomes by ${unit}`} {...chart}>
      <ul className="legend">
        {series.map(({ title, fill, total }) => (
          <li key={fill}>
            <i data-fill={fill} />
            {title} <b>{total.toLocaleString(locale)}</b>{" "}
            <span className="muted">({share(total, all, locale)})</span>
          </li>
        ))}
      </ul>
    </BarChart>
  );
}

function RetakeChart({ summary: { retakes }, locale }: ChartProps): ReactElement {
  const bars = retakes.map((sessions, count) => {
    const label = count === 0 ? "None" : String(count);
    return { label, shortLabel: label, counts: [sessions] };
  });
  const chart = { barName: "Retakes", series: SESSIONS, bars, maxLabels: 7, locale };
  return (
    <BarChart title="Retakes" {...chart}>
      <p>{share(sum(retakes.slice(1)), sum(retakes), locale)} of sessions needed a retake.</p>
    </BarChart>
  );
}

function TimeChart({ summary: { timeTaken }, locale }: ChartProps): ReactElement {
  const bars = timeTaken.bands.map(({ fromSeconds, sessions }, index, bands) => {
    const end = bands[index + 1]?.fromSeconds;
    return {
      label: end ? `${fromSeconds} to ${end - 1} s` : `${fromSeconds} s or more`,
      shortLabel: end ? `${fromSeconds} s` : `${fromSeconds}+ s`,
      counts: [sessions],
    };
  });
  const within = (seconds: number | null): string => durationWords(1000 * (seconds ?? 0));
  const chart = { barName: "Time taken", series: SESSIONS, bars, maxLabels: 5, locale };
  return (
    <BarChart title="Time taken" {...chart}>
      <p>
        Half within {within(timeTaken.medianSeconds)}, nine in ten within{" "}
        {within(timeTaken.ninthDecileSeconds)}.
      </p>
    </BarChart>
  );
}

export function Charts({ filter, shop: { locale } }: ViewProps): ReactElement {
  const { value: summary, error, loading } = useLoad<AuditSummary>("/audit/summary", { filter });
  const any = summary?.periods.some(({ outcomes }) => sum(Object.values(outcomes)) > 0);
  return (
    <div className="audit" aria-busy={loading}>
      <Notice>{error}</Notice>
      {!summary && loading && <p className="muted">Loading…</p>}
      {summary && !any && (
        <div className="card">
          <NothingFound what="finished sessions" filter={filter} />
        </div>
      )}
      {summary && any && <OutcomeChart summary={summary} locale={locale} />}
      {summary && summary.retakes.length > 0 && (
        <>
          <div className="pair">
            <RetakeChart summary={summary} locale={locale} />
            <TimeChart summary={summary} locale={locale} />
          </div>
          {!filter.outcome && (
            <p className="muted">
              Retakes and time taken leave out cancelled and expired sessions.
            </p>
          )}
        </>
      )}
    </div>
  );
}

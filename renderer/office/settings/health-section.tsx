import { type ReactElement, useEffect } from "react";
import type {
  Finding,
  Health,
  HealthArea,
  HealthOutcome,
  RecordsHealth,
} from "../../../main/contract/health.ts";
import { Icon, type IconName } from "../../ui/icon.tsx";
import { Notice } from "../../ui/notice.tsx";
import type { SectionProps } from "../section.ts";
import { useLoad } from "../use-load.ts";
import { recheckWarnings } from "./warnings.tsx";
import "./settings.css";

const AREAS: Readonly<Record<HealthArea, string>> = {
  network: "Network",
  certificate: "Certificate",
  clock: "Clock",
  disk: "Disk",
  display: "Display",
  readers: "Readers",
  backups: "Backups",
  "self-service": "Self-service",
  "sign-in": "Sign-in",
  records: "Records",
};

const LOOKS: Readonly<Record<HealthOutcome, readonly [word: string, tone: string, IconName]>> = {
  pass: ["Fine", "good", "check"],
  warn: ["Warning", "warn", "alert"],
  fail: ["Fault", "bad", "cross"],
  unavailable: ["Not checked", "neutral", "dash"],
};

function tally(checks: readonly Finding[]): string {
  const count = (outcome: HealthOutcome, one: string, many = one): string => {
    const { length } = checks.filter((check) => check.outcome === outcome);
    return `${length} ${length === 1 ? one : many}`;
  };
  return `${count("fail", "fault", "faults")}, ${count("warn", "warning", "warnings")}, ${count("pass", "fine")}, ${count("unavailable", "not checked")}.`;
}

function Area({ title, checks }: { title: string; checks: Finding[] }): ReactElement | null {
  if (checks.length === 0) return null;
  return (
    <section aria-label={title}>
      <h2>{title}</h2>
      <ul>
        {checks.map(({ outcome, summary, remedy }) => {
          const [word, tone, icon] = LOOKS[outcome];
          return (
            <li key={summary}>
              <span className={`chip ${tone}`}>
                <Icon name={icon} />
                {word}
              </span>
              <div>
                <p>{summary}</p>
                {remedy && <p className="aside">{remedy}</p>}
              </div>
            </li>
          );
        })}
      </ul>
    </section>
  );
}

export function HealthSection(_props: SectionProps): ReactElement {
  const quick = useLoad<Health>("/health");
  const records = useLoad<RecordsHealth>("/health/records");
  const { value: reading, reload: askAgain } = records;
  useEffect(() => {
    if (reading?.checks === null) askAgain();
  }, [reading, askAgain]);
  const checks = [...(quick.value?.checks ?? []), ...(reading?.checks ?? [])];
  const busy = quick.loading || records.loading || reading?.checks === null;
  const waiting = quick.loading ? "Checking…" : "Reading the records, which can take minutes…";
  function checkAgain(): void {
    quick.reload();
    records.reload();
    recheckWarnings();
  }
  return (
    <>
      <div className="heading">
        <h1>Health</h1>
        <button type="button" className="button" disabled={quick.loading} onClick={checkAgain}>
          Check again
        </button>
      </div>
      <p role="status">{busy ? waiting : checks.length > 0 && tally(checks)}</p>
      <Notice>{quick.error ?? records.error}</Notice>
      {checks.length > 0 && (
        <div className="card health">
          {Object.entries(AREAS).map(([area, title]) => (
            <Area key={area} title={title} checks={checks.filter((one) => one.area === area)} />
          ))}
        </div>
      )}
    </>
  );
}

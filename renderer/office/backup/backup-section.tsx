import type { ReactElement } from "react";
import type { BackupOverview } from "../../../main/contract/backup.ts";
import { Notice } from "../../ui/notice.tsx";
import { useAction } from "../../ui/use-action.ts";
import { callOffice } from "../office-store.ts";
import type { SectionProps } from "../section.ts";
import { useRefresh } from "../team/use-refresh.ts";
import { useLoad } from "../use-load.ts";
import { When } from "../when.tsx";
import { BackupList } from "./backup-list.tsx";
import { EncryptionCard } from "./encryption-card.tsx";
import { RestoreHelp } from "./restore-help.tsx";
import { ScheduleCard } from "./schedule-card.tsx";
import "../team/team.css";
import "./backup.css";

const REFRESH_MS = { running: 500, idle: 10_000 };

export function BackupSection({ shop, mayChange }: SectionProps): ReactElement {
  const loaded = useLoad<BackupOverview>("/backups");
  const { value: overview, reload } = loaded;
  useRefresh(loaded, overview?.running ? REFRESH_MS.running : REFRESH_MS.idle);
  const { busy, error, run } = useAction();
  const card = overview && { shop, mayChange, overview, reload };
  if (loaded.code === "set-by-operator") {
    return (
      <>
        <h1>Backups</h1>
        <p>{loaded.error} Ask whoever runs the chain's verifiers.</p>
      </>
    );
  }
  return (
    <>
      <div className="heading">
        <h1>Backups</h1>
        {mayChange && overview && (
          <button
            type="button"
            className="button primary"
            disabled={busy || overview.running}
            onClick={() => run(() => callOffice("POST", "/backups")).then(reload)}
          >
            Back up now
          </button>
        )}
      </div>
      <Notice>{loaded.error ?? error}</Notice>
      <p role="status">
        {!overview && !loaded.error && "Loading the backups…"}
        {overview?.running &&
          "A backup is under way. The tills keep working, and you can leave this page."}
        {overview?.running === false &&
          (overview.lastSuccess ? (
            <>
              Last backup: <When atMs={overview.lastSuccess.atMs} shop={shop} />
            </>
          ) : (
            "No backup has been made yet."
          ))}
      </p>
      {overview?.lastFailure && !overview.running && (
        <Notice>
          The backup of <When atMs={overview.lastFailure.atMs} shop={shop} /> failed.{" "}
          {overview.lastFailure.message}
        </Notice>
      )}
      {card && (
        <div className="backups">
          <div className="pair">
            <ScheduleCard {...card} />
            <EncryptionCard {...card} />
          </div>
          <BackupList {...card} />
          <RestoreHelp overview={card.overview} />
        </div>
      )}
    </>
  );
}

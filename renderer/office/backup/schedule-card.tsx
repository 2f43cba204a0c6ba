import { type ReactElement, useState } from "react";
import type { BackupSchedule, MAX_KEPT_BACKUPS } from "../../../main/contract/backup.ts";
import { Field } from "../../ui/field.tsx";
import { FormDialog } from "../../ui/form-dialog.tsx";
import { Select } from "../../ui/select.tsx";
import { callOffice } from "../office-store.ts";
import { When } from "../when.tsx";
import type { CardProps } from "./card.ts";

const MAX_KEPT: typeof MAX_KEPT_BACKUPS = 365;

function scheduleFrom(field: (name: string) => string): BackupSchedule {
  return {
    enabled: field("enabled") === "on",
    time: field("time"),
    // Windows puts quotes round a path that is copied from Explorer.
    folder:
      field("folder")
        .trim()
        .replace(/^"(.*)"$/, "$1") || null,
    keep: Number(field("keep")),
  };
}

export function ScheduleCard({ shop, mayChange, overview, reload }: CardProps): ReactElement {
  const [editing, setEditing] = useState(false);
  const { schedule, nextAtMs } = overview;
  function close(): void {
    setEditing(false);
    reload();
  }
  return (
    <section className="card">
      <div className="heading">
        <h2>Daily backup</h2>
        <span className={`chip ${schedule.enabled ? "good" : "warn"}`}>
          {schedule.enabled ? `On, at ${schedule.time}` : "Off"}
        </span>
      </div>
      <dl className="facts">
        {nextAtMs !== null && (
          <div>
            <dt>Next</dt>
            <dd>
              {nextAtMs <= Date.now() ? "In a few minutes" : <When atMs={nextAtMs} shop={shop} />}
            </dd>
          </div>
        )}
        <div>
          <dt>Keeps</dt>
          <dd>The newest {schedule.keep}</dd>
        </div>
      </dl>
      {schedule.folder === null && (
        <p className="muted">
          Backups are on the same disk as the shop, and would be lost with it. Choose a folder on a
          USB drive or on the network.
        </p>
      )}
      {mayChange && (
        <div className="actions last">
          <button type="button" className="button" onClick={() => setEditing(true)}>
            Change time or folder
          </button>
        </div>
      )}
      {editing && (
        <FormDialog
          title="Change the daily backup"
          action="Save"
          onSubmit={(field) =>
            callOffice("PUT", "/backups/schedule", { body: scheduleFrom(field) })
          }
          onClose={close}
        >
          <Select
            label="Back up every day"
            name="enabled"
            defaultValue={schedule.enabled ? "on" : "off"}
            options={[
              ["on", "Yes"],
              ["off", "No, only when I ask"],
            ]}
          />
          <div className="fields">
            <Field
              label="Time"
              name="time"
              type="time"
              required
              defaultValue={schedule.time}
              help="If the terminal is off then, it catches up later."
            />
            <Field
              label="Backups to keep"
              name="keep"
              type="number"
              required
              min={1}
              max={MAX_KEPT}
              defaultValue={schedule.keep}
              help="Older ones are deleted after each new one."
            />
          </div>
          <Field
            label="Folder"
            name="folder"
            maxLength={1024}
            defaultValue={schedule.folder ?? ""}
            help="The full path of a folder on the terminal's computer, such as E:\Backups or /media/backup. Leave it empty for the shop's own data folder."
          />
        </FormDialog>
      )}
    </section>
  );
}

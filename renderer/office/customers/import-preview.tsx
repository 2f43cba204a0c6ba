import { type ReactElement, useEffect, useState } from "react";
import type { ImportField, ImportState } from "../../../main/contract/customer-import.ts";
import type { Reply } from "../../net/request.ts";
import { Meter } from "../../ui/meter.tsx";
import { Notice } from "../../ui/notice.tsx";
import { useAction } from "../../ui/use-action.ts";
import { callOffice } from "../office-store.ts";
import type { SectionProps } from "../section.ts";
import { ImportRows } from "./import-rows.tsx";
import { Panel } from "./panel.tsx";

const PROGRESS_MS = 300;

const TITLES = {
  preview: "Preview",
  importing: "Importing",
  done: "Imported",
  failed: "The import stopped",
} as const;

const FIELD_WORDS: Readonly<Record<ImportField, string>> = {
  account: "account",
  fullName: "name",
  firstName: "first name",
  lastName: "last name",
  email: "email",
  telephone: "telephone",
  card: "card",
};

function Reading({ job: { sheet, columns } }: { job: ImportState }): ReactElement {
  const read = columns.flatMap(({ title, field }) => {
    if (!field) return [];
    const word = FIELD_WORDS[field];
    return [title.toLowerCase() === word ? `“${title}”` : `“${title}” as ${word}`];
  });
  const leftOut = columns.filter(({ field }) => !field).map(({ title }) => `“${title}”`);
  return (
    <p className="muted">
      Read{sheet !== null && ` from the sheet “${sheet}”`}: {read.join(", ")}.{" "}
      {leftOut.length > 0 && <strong>Left out: {leftOut.join(", ")}.</strong>}
    </p>
  );
}

interface PreviewProps extends Pick<SectionProps, "shop"> {
  preview: ImportState;
}

export function ImportPreview({ preview, shop }: PreviewProps): ReactElement {
  const [job, setJob] = useState(preview);
  const [trouble, setTrouble] = useState<string | null>(null);
  const { busy, error, run } = useAction();
  const { state, counts, rows, rowsDone } = job;
  const path = `/customer-imports/${job.id}`;
  useEffect(() => {
    if (job.state !== "importing") return;
    const timer = setTimeout(async () => {
      const reply = await callOffice<ImportState>("GET", path);
      setTrouble(reply.ok ? null : reply.message);
      // A verifier that has restarted no longer knows the import.
      if (reply.ok) setJob(reply.value);
      else setJob({ ...job, state: reply.status === 404 ? "failed" : "importing" });
    }, PROGRESS_MS);
    return () => clearTimeout(timer);
  }, [job, path]);
  async function confirm(): Promise<Reply<unknown>> {
    const reply = await callOffice<ImportState>("POST", `${path}/confirm`);
    if (reply.ok) setJob(reply.value);
    return reply;
  }
  const number = (count: number): string => count.toLocaleString(shop.locale);
  const changes = counts.new + counts.update;
  const action = state === "preview" && changes > 0 && (
    <button type="button" className="button primary" disabled={busy} onClick={() => run(confirm)}>
      Import {number(changes)} {changes === 1 ? "customer" : "customers"}
    </button>
  );
  return (
    <Panel title={TITLES[state]} actions={action}>
      {state === "preview" && (
        <>
          <p>
            {changes > 0 ? "Nothing is saved until you import." : "This file changes nothing."}{" "}
            {counts.error > 0 &&
              "Rows with errors are left out; correct them in the file, and choose it again."}
          </p>
          <Reading job={job} />
        </>
      )}
      {state === "importing" && (
        <>
          <Meter fraction={rowsDone / rows} />
          <p>
            {number(rowsDone)} of {number(rows)} rows. The import goes on if you leave this page.
          </p>
        </>
      )}
      <Notice tone="good" icon="check">
        {state === "done" &&
          `${number(counts.new)} added, ${number(counts.update)} updated, ${number(counts.error)} left out.`}
      </Notice>
      <Notice>
        {state === "failed"
          ? "Not all rows were saved. Check the terminal's health, then choose the file again: no row is imported twice."
          : (error ?? trouble)}
      </Notice>
      {(state === "preview" || state === "done") && (
        <ImportRows key={state} path={path} counts={counts} locale={shop.locale} />
      )}
    </Panel>
  );
}

import { type ReactElement, useState } from "react";
import { create } from "zustand";
import type { ExportFormat, ExportStatus } from "../../../main/contract/audit-export.ts";
import type { AuditFilter } from "../../../main/contract/audit-filter.ts";
import type { Failure, Reply } from "../../net/request.ts";
import { Notice } from "../../ui/notice.tsx";
import { Select } from "../../ui/select.tsx";
import { useAction } from "../../ui/use-action.ts";
import { callOffice } from "../office-store.ts";
import { JobProgress } from "./job-progress.tsx";
import { usePolling } from "./use-polling.ts";

const POLL_MS = 400;

const FORMATS = [
  ["xlsx", "Excel workbook (xlsx)"],
  ["csv", "CSV"],
  ["jsonl", "JSON Lines, signed"],
] as const;
const HELP: Readonly<Record<ExportFormat, string>> = {
  xlsx: "Each step of a purchase is a row, and the first has the amount. To add up sales, filter by Approved.",
  csv: "For other programs.",
  jsonl: "For an auditor, who can check it with the public key.",
};
const SEPARATORS = [
  ["", "As usual in the shop's country"],
  ["comma", "Comma"],
  ["semicolon", "Semicolon"],
  ["tab", "Tab"],
] as const;

/** Outside the panel, since a download goes on while another section is open. */
const useExport = create<{ status: ExportStatus | null; lost: string | null }>(() => ({
  status: null,
  lost: null,
}));

function show(status: ExportStatus): void {
  useExport.setState({ status, lost: null });
}

function showFailure(failure: Failure | null): void {
  if (!failure) return;
  const forgotten = failure.code === "unknown-export";
  useExport.setState({ lost: failure.message, ...(forgotten && { status: null }) });
}

async function start(body: object): Promise<Reply<ExportStatus>> {
  const reply = await callOffice<ExportStatus>("POST", "/audit/exports", { body });
  if (!reply.ok) return reply;
  show(reply.value);
  // The browser itself fetches the file, and so writes it to the disk as it comes.
  const link = document.createElement("a");
  link.href = `/api/v1/office/audit/exports/${reply.value.id}/file`;
  link.download = reply.value.fileName;
  link.click();
  return reply;
}

function Outcome({ state, rows, fileName, problem }: ExportStatus): ReactElement {
  const count = `${rows.toLocaleString()} ${rows === 1 ? "row" : "rows"}`;
  return (
    <>
      {state === "done" && (
        <Notice tone="good" icon="check">
          Exported {count} as {fileName}.
        </Notice>
      )}
      {state === "cancelled" && <Notice tone="warn">The export was stopped before its end.</Notice>}
      <Notice>{problem}</Notice>
    </>
  );
}

export function ExportPanel({ filter }: { filter: AuditFilter }): ReactElement {
  const [format, setFormat] = useState<ExportFormat>("xlsx");
  const [separator, setSeparator] = useState("");
  const { status, lost } = useExport();
  const { busy, error, run } = useAction();
  const underWay = status?.state === "waiting" || status?.state === "running";
  const path = underWay ? `/audit/exports/${status.id}` : null;
  usePolling(path, POLL_MS, show, showFailure);
  const filtered = Object.values(filter).some(Boolean);
  return (
    <section className="card" aria-labelledby="export-title">
      <h2 id="export-title">Export</h2>
      <p>{filtered ? "Saves every row that the filter above finds." : "Saves the whole log."}</p>
      <div className="pair">
        <Select
          label="Format"
          help={HELP[format]}
          options={FORMATS}
          value={format}
          onChange={({ target }) => setFormat(target.value as ExportFormat)}
        />
        {format === "csv" && (
          <Select
            label="Separator"
            help="Try another if everything opens in one column."
            options={SEPARATORS}
            value={separator}
            onChange={({ target }) => setSeparator(target.value)}
          />
        )}
      </div>
      {underWay && <JobProgress verb="Exporting" {...status.progress} />}
      {status && <Outcome {...status} />}
      <Notice>{error ?? lost}</Notice>
      <div className="actions">
        <button
          type="button"
          className={underWay ? "button" : "button primary"}
          aria-disabled={busy}
          onClick={() =>
            run(() =>
              path
                ? callOffice("POST", `${path}/cancel`)
                : start({ format, filter, separator: separator || undefined }),
            )
          }
        >
          {underWay ? "Stop the export" : "Export"}
        </button>
      </div>
    </section>
  );
}

import {
  type FileReading,
  type ImportChoices,
  type PreviewRow,
  placeName,
} from "../../contract/customer-import.ts";
import { countOutcomes, previewImport, runImport } from "../../customers/import/import.ts";
import readCustomerFile from "../../customers/import/read.ts";
import { cardKeysOf } from "../../store/moved-hashes.ts";
import type { StoreFlags } from "../data-option.ts";
import { fileOrUsageError, readBytes } from "../list-file.ts";
import { openOrMakeStore } from "../shop-store.ts";
import { UsageError } from "../usage-error.ts";

export interface ImportOptions extends ImportChoices, StoreFlags {
  readonly dryRun?: boolean;
  readonly skipErrors?: boolean;
  readonly json?: boolean;
}

function describeReading({ sheet, columns }: FileReading): string {
  const titles = columns.map(({ title, field }) => (field ? title : `${title} (left out)`));
  return `${sheet === null ? "Columns" : `Sheet ${JSON.stringify(sheet)}, columns`}: ${titles.join(", ")}\n`;
}

function describeRow(row: PreviewRow): string {
  const { outcome, account, fullName, email, telephone, cards, changes, error } = row;
  const values = [account, fullName, email, telephone, ...cards.map((end) => `card …${end}`)];
  const note = error ?? (changes.length > 0 ? `changes ${changes.join(", ")}` : null);
  return `${placeName(row)}: ${outcome}: ${[...values, note].filter(Boolean).join(" | ")}\n`;
}

function report(rows: readonly PreviewRow[], written: boolean, json: boolean): string {
  const counts = countOutcomes(rows);
  const bad = rows.filter(({ error }) => error !== null);
  if (json) {
    const customers = rows
      .filter(({ error }) => error === null)
      .map(({ outcome, account, fullName, email, telephone, cards, changes }) => {
        return { outcome, account, fullName, email, telephone, cards, changes };
      });
    const errors = bad.map(({ row, line, account, error }) => ({ row, line, account, error }));
    return `${JSON.stringify({ written, counts, customers, errors })}\n`;
  }
  const total = `${counts.new} new, ${counts.update} updated, ${counts.unchanged} unchanged, ${counts.error} with errors.`;
  const lines = (written ? bad : rows).map(describeRow).join("");
  return `${lines}${total}${written ? "" : " Nothing was written."}\n`;
}

export async function importCustomers(path: string, options: ImportOptions): Promise<void> {
  const { encoding, sheet, dryRun = false, skipErrors = false, json = false } = options;
  const bytes = await readBytes(path);
  const store = await openOrMakeStore(options, dryRun);
  try {
    const task = { bytes, ...cardKeysOf(store), encoding, sheet };
    const file = fileOrUsageError(path, await readCustomerFile(task));
    if (!json) process.stdout.write(describeReading(file));
    let rows = await previewImport(store.db, file);
    const firstBad = skipErrors ? undefined : rows.find(({ error }) => error !== null);
    const writes = !dryRun && !firstBad;
    if (writes) {
      rows = [];
      for await (const done of runImport(store.db, file, "command-line", Date.now))
        rows.push(...done);
    }
    process.stdout.write(report(rows, writes, json));
    if (!firstBad) return;
    throw new UsageError(
      `${path}, ${placeName(firstBad)}: ${firstBad.error} ` +
        "Correct the rows with errors, or leave them out with --skip-errors.",
    );
  } finally {
    await store.db.destroy();
  }
}

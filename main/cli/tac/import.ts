import { type ImportChoices, placeName } from "../../contract/customer-import.ts";
import type { TacReport } from "../../contract/tac.ts";
import readTacFile, { type TacFile } from "../../screening/imei/tac-file.ts";
import type { StoreFlags } from "../data-option.ts";
import { fileOrUsageError, readBytes } from "../list-file.ts";
import { openOrMakeStore } from "../shop-store.ts";
import { UsageError } from "../usage-error.ts";

export interface TacImportOptions extends ImportChoices, StoreFlags {
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

function describe(
  { tacs, merged, skipped, firstSkipped, credit }: TacReport,
  written: boolean,
): string {
  const total = `${tacs} TACs. Rows merged: ${merged}. Rows left out: ${skipped}.`;
  const rows = firstSkipped.map((row) => `${placeName(row)}: left out: ${row.problem}.`);
  return [credit, ...rows, written ? total : `${total} Nothing was written.`]
    .filter(Boolean)
    .join("\n");
}

async function write(path: string, file: TacFile, flags: StoreFlags): Promise<void> {
  const { replaceTacs } = await import("../../store/tacs.ts");
  const { db } = await openOrMakeStore(flags);
  const by = { actor: "command-line", atMs: Date.now() } as const;
  if (!(await replaceTacs(db, file, by).finally(() => db.destroy())))
    throw new UsageError(`${path}: Another change to the table came in between. Import it again.`);
}

export async function importTacs(path: string, options: TacImportOptions): Promise<void> {
  const { encoding, sheet, dryRun, json } = options;
  const bytes = await readBytes(path);
  const file = fileOrUsageError(path, await readTacFile({ bytes, encoding, sheet }));
  const written = !dryRun;
  if (written) await write(path, file, options);
  const { report } = file;
  process.stdout.write(
    `${json ? JSON.stringify({ written, ...report }) : describe(report, written)}\n`,
  );
}

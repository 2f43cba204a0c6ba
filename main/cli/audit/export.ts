import { constants } from "node:os";
import { readActorNames } from "../../audit/browse/names.ts";
import { countOfRows } from "../../audit/chain/report.ts";
import { readSeal } from "../../audit/chain/seal.ts";
import { Signer } from "../../audit/chain/signer.ts";
import { AuditExport, logExport } from "../../audit/export/export.ts";
import { LogChanged } from "../../audit/export/jsonl.ts";
import { ExportRequest } from "../../contract/audit-export.ts";
import type { Store } from "../../store/open.ts";
import { UsageError } from "../usage-error.ts";
import { writeWhole } from "./out-file.ts";
import { withProgress } from "./progress.ts";
import { claimSigning, print, type ShopOptions, withShop } from "./shop.ts";

/** A verifier that starts meanwhile waits three seconds for the lock. */
const SIGNING_MS = 2_000;
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

type Flag = "from" | "to" | "lane" | "cashier" | "account" | "outcome" | "about" | "separator";
interface ExportOptions extends ShopOptions, Readonly<Partial<Record<Flag, string>>> {
  readonly format: string;
  readonly out: string;
}

function requestOf(options: ExportOptions): ExportRequest {
  const { format, separator, from, to, lane, cashier, account, outcome, about } = options;
  const filter = { from, to, lane, cashier, account, outcome, about };
  const { data, error } = ExportRequest.safeParse({ format, separator, filter });
  if (data) return data;
  const [{ path = [], message = "" } = {}] = error.issues;
  const flag = String(path.at(-1));
  const example = flag === "from" || flag === "to" ? " Write a day like 2026-03-31." : "";
  throw new UsageError(`--${flag}: ${message}.${example}`);
}

/** From a name, or from the id that the log has. */
async function actorOf({ db }: Store, cashier: string): Promise<string> {
  if (/^(staff|key):/.test(cashier)) return cashier;
  const names = await readActorNames(db);
  const actors = [...names.keys()].filter((actor) => names.get(actor) === cashier.normalize());
  const [actor, another] = actors;
  if (!actor) throw new UsageError(`--cashier: No person or till key is named "${cashier}".`);
  if (another) throw new UsageError(`--cashier: "${cashier}" may be ${actors.join(" or ")}.`);
  return actor;
}

/** Where no verifier runs to sign the export's row, this does, unless the log has never been signed. */
async function logAndSign(store: Store, dataDir: string, request: ExportRequest): Promise<void> {
  const signed = (await readSeal(store)) !== "absent";
  const unlock = signed ? claimSigning(store, dataDir) : null;
  try {
    const signal = AbortSignal.timeout(SIGNING_MS);
    const signer = unlock && (await Signer.open({ store, dataDir, now: Date.now, signal }));
    await logExport(store.db, request, "command-line", Date.now());
    await signer?.finish().catch((error: unknown) => {
      if (error !== signal.reason) throw error;
    });
  } finally {
    unlock?.();
  }
}

async function write(options: ExportOptions, signal: AbortSignal): Promise<void> {
  const request = requestOf(options);
  const { format, filter } = request;
  if (filter.from && filter.to && filter.from > filter.to)
    throw new UsageError(`--from ${filter.from} is after --to ${filter.to}.`);
  if (format !== "xlsx" && /\.xlsx$/i.test(options.out))
    throw new UsageError(
      `${options.out}: Excel would refuse ${format} under this name. Use --format xlsx.`,
    );
  await withShop(options, async (store, dataDir) => {
    if (filter.cashier !== undefined) filter.cashier = await actorOf(store, filter.cashier);
    const job = new AuditExport(store, dataDir, request);
    const file = await withProgress("Exporting", (onProgress) =>
      writeWhole(options.out, dataDir, async function* () {
        await logAndSign(store, dataDir, request);
        yield* job.chunks(Date.now(), { signal, onProgress });
      }),
    );
    const { rows, report: log } = job;
    if (log?.status === "broken") process.stderr.write(`${log.summary}\nThe export says so.\n`);
    print(options.json, { file, format, rows, log }, `Wrote ${countOfRows(rows)} to ${file}.`);
  });
}

export async function exportLog(options: ExportOptions): Promise<void> {
  const stopped = new AbortController();
  function stop(signal: (typeof STOP_SIGNALS)[number]): void {
    process.exitCode = 128 + constants.signals[signal];
    stopped.abort();
  }
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    await write(options, stopped.signal);
  } catch (error) {
    if (error instanceof LogChanged) throw new UsageError(error.message);
    if (!stopped.signal.aborted) throw error;
    process.stderr.write("Stopped. No file was written.\n");
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}

import { join, resolve } from "node:path";
import type { Renaming } from "../../move/clashes.ts";
import { abandonMove, type MoveRequest, type MoveResult, moveShop } from "../../move/move.ts";
import { MoveRefusal } from "../../move/refusal.ts";
import { findPlace, PLACE_FILE } from "../../store/place.ts";
import { describeDatabase } from "../../store/postgres/client.ts";
import { errorCode, StartupError } from "../../store/startup-error.ts";
import { progressLine } from "../audit/progress.ts";
import { print } from "../audit/shop.ts";
import { asUsageError, type StoreFlags, storeOptionsOf } from "../data-option.ts";
import { checkShopId } from "../shop/chain.ts";
import { UsageError } from "../usage-error.ts";

export interface MoveOptions extends StoreFlags, Renaming {
  readonly dryRun?: boolean;
  readonly abandon?: boolean;
  readonly json?: boolean;
}

async function readRequest(options: MoveOptions): Promise<MoveRequest> {
  const { prefix, renameAll, dryRun } = options;
  const dataDir = resolve(options.data);
  const place = await findPlace(dataDir, storeOptionsOf(options)).catch(asUsageError);
  if (place.database === null)
    throw new UsageError("Give the address of the chain's PostgreSQL with --database.");
  checkShopId(place.shop);
  if (prefix === "" || (renameAll && prefix === undefined))
    throw new UsageError("--prefix needs some text, and --rename-all needs --prefix.");
  return { ...place, database: place.database, dataDir, prefix, renameAll, dryRun };
}

/** A failure of the database or of the way to it. Only its message is shown, which holds no row. */
function explain(error: unknown): never {
  if (error instanceof StartupError && error.problem === "folder-in-use")
    throw new UsageError("A verifier or another command is using the data folder. Stop it first.");
  if (error instanceof MoveRefusal || error instanceof StartupError)
    throw new UsageError(error.message);
  if (!(error instanceof Error) || error instanceof TypeError) throw error;
  const cause =
    errorCode(error) === "23505"
      ? `the chain has meanwhile got a row like one of this shop's (${error.message})`
      : error.message.replace(/\.$/, "");
  throw new UsageError(`The move stopped: ${cause}. Run the same command again to resume.`);
}

function describe({ outcome, rows }: MoveResult, request: MoveRequest): string {
  const { shop, database, dataDir, keysFile } = request;
  const where = `the shop "${shop}" of ${describeDatabase(database)}`;
  if (outcome === "already-moved") return `This folder has already been moved into ${where}.`;
  const counts = [
    ["Customers", rows.accounts],
    ["Phones", rows.phones],
    ["Staff", rows.staff],
    ["Sessions", rows.sessions],
    ["Audit rows", rows.audit_events],
  ].map(([what, count = 0]) => `${what}: ${count.toLocaleString("en")}.`);
  if (outcome === "possible")
    return `This folder can be moved into ${where}. Nothing was written.\n${counts.join(" ")}`;
  return [
    `Moved into ${where}. Every row arrived, and the audit log verifies as it did.`,
    counts.join(" "),
    `Every verifier needs the key file ${keysFile}.`,
    `${join(dataDir, PLACE_FILE)} now holds the database's address, with any password in it.`,
  ].join("\n");
}

export async function runMove(options: MoveOptions): Promise<void> {
  const request = await readRequest(options);
  const { shop } = request;
  if (options.abandon) {
    const abandoned = await abandonMove(request).catch(explain);
    const text = abandoned ? "Deleted the unfinished copy" : "There is no unfinished copy";
    return print(options.json, { shop, abandoned }, `${text} of the shop "${shop}".`);
  }
  const [line, notes] = [progressLine(), [] as string[]];
  function say(sentence: string): void {
    notes.push(sentence);
    line.erase();
    process.stderr.write(`${sentence}\n`);
  }
  const result = await moveShop(request, { say, onProgress: line.showEach })
    .finally(line.erase)
    .catch(explain);
  print(options.json, { shop, ...result, notes }, describe(result, request));
}

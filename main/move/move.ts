import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { ChainReport } from "../contract/audit-proof.ts";
import { lockDataFolder, unwritableFolder, writePrivateFile } from "../store/data-folder.ts";
import { DATABASE_FILE } from "../store/open.ts";
import { KEY_FILE, PLACE_FILE, writePlaceFile } from "../store/place.ts";
import type { Schema } from "../store/schema.ts";
import { inShop } from "../store/shop-scope.ts";
import { type Arrival, arrive, CopyMismatch } from "./arrival.ts";
import { type Chain, type Destination, findChain, foundChain } from "./chain.ts";
import type { Renaming } from "./clashes.ts";
import { copyTables } from "./copying.ts";
import { type Inventory, takeInventory } from "./inventory.ts";
import { notesOn, RENAMES_FILE } from "./notes.ts";
import { checkSourceLog, type Plan, planMove } from "./plan.ts";
import type { MoveWatch } from "./progress.ts";
import { MoveRefusal } from "./refusal.ts";
import { explainSource, openSource, type Source } from "./source.ts";
import { dropWaiting } from "./waiting-tables.ts";

export interface MoveRequest extends Destination, Renaming {
  readonly dataDir: string;
  readonly dryRun?: boolean | undefined;
}

export interface MoveResult {
  readonly outcome: "moved" | "already-moved" | "possible";
  /** By table. */
  readonly rows: Readonly<Record<string, number>>;
  readonly renamed: number;
  /** Null if this run had no need to read it. */
  readonly auditLog: ChainReport["status"] | null;
}

function resultOf(outcome: MoveResult["outcome"], plan: Plan, report: ChainReport): MoveResult {
  const rows = Object.fromEntries(plan.tables.map((table) => [table.name, table.rows]));
  return { outcome, rows, renamed: plan.renames.size, auditLog: report.status };
}

/** It holds until the chain is closed. */
async function lockShop({ cluster }: Chain, shop: string): Promise<void> {
  if (await cluster.link.tryLock(`move ${shop}`)) return;
  throw new MoveRefusal(`Another move into the shop "${shop}" is running. Wait for it to end.`);
}

/** Its transaction waits for that of an attempt that was killed as it committed. */
function findEarlierMove({ db }: Chain, shop: string): Promise<Schema["moves"] | undefined> {
  return db
    .transaction()
    .execute((tx) =>
      tx.selectFrom("moves").selectAll().where("shop", "=", shop).executeTakeFirst(),
    );
}

/** Whether this very shop is in the chain, as it is in the folder. */
async function isMoved(
  chain: Chain,
  source: Source,
  { digest }: Inventory,
  shop: string,
): Promise<boolean> {
  const earlier = await findEarlierMove(chain, shop);
  if (!earlier) return false;
  if (earlier.source_digest === digest) return true;
  const log = source.db.selectFrom("audit_events").select(["seq", "hash"]);
  const first = await log.orderBy("seq").limit(1).executeTakeFirst();
  const same = chain.db.selectFrom("audit_events").select("hash");
  if (!first || (await same.where("seq", "=", first.seq).executeTakeFirst())?.hash !== first.hash)
    return false;
  throw new MoveRefusal(
    `This shop was moved on ${new Date(earlier.moved_at_ms).toISOString().slice(0, 10)}, and its ` +
      "SQLite file has changed since. The two cannot be joined. Go on with one of them: to use " +
      `the chain's, start the verifier with --database and --shop ${shop}.`,
  );
}

async function pointFolder({ dataDir, database, keysFile, shop }: MoveRequest): Promise<void> {
  const keys = keysFile === join(dataDir, KEY_FILE) ? undefined : keysFile;
  await writePlaceFile(dataDir, { database, keys, shop }).catch((error: unknown) => {
    throw unwritableFolder(dataDir, error);
  });
}

async function listRenames(dataDir: string, { renames }: Plan): Promise<void> {
  const path = join(dataDir, RENAMES_FILE);
  if (renames.size === 0) return rm(path, { force: true });
  await writePrivateFile(path, [...renames].map((names) => `${names.join("\t")}\n`).join(""));
}

async function carry(chain: Chain, load: Omit<Arrival, "copies">, watch: MoveWatch): Promise<void> {
  const { source, plan } = load;
  const copies = await copyTables(source, chain, plan, watch);
  await listRenames(source.dataDir, plan);
  await arrive(chain, { ...load, copies }, watch).catch(async (error: unknown) => {
    if (!(error instanceof CopyMismatch)) throw error;
    await dropWaiting(chain.db, chain.cluster.schema, plan.shop);
    throw new MoveRefusal(`${error.message}\nThe copy was discarded, and the shop is not moved.`);
  });
}

async function moveFrom(source: Source, to: MoveRequest, watch: MoveWatch): Promise<MoveResult> {
  let chain = await findChain(to);
  try {
    const inventory = takeInventory(source, watch);
    if (chain) await lockShop(chain, to.shop);
    const pointed = existsSync(join(to.dataDir, PLACE_FILE));
    if (chain && (await isMoved(chain, source, inventory, to.shop))) {
      if (!to.dryRun) await pointFolder(to);
      return { outcome: "already-moved", rows: {}, renamed: 0, auditLog: null };
    }
    if (pointed) {
      throw new MoveRefusal(
        `${join(to.dataDir, PLACE_FILE)} says that this folder's shop is in PostgreSQL, so its ` +
          "SQLite file is out of date. To move that file all the same, delete this one first.",
      );
    }
    let plan = await planMove(source, inventory, chain, to);
    const report = await checkSourceLog(source, watch);
    for (const note of await notesOn(source, plan)) watch.say(note);
    if (to.dryRun) return resultOf("possible", plan, report);
    if (!chain) {
      chain = await foundChain(to, source.keyFile);
      await lockShop(chain, to.shop);
      // Someone else may have been quicker.
      plan = await planMove(source, inventory, chain, to);
    }
    await carry(chain, { source, plan, report }, watch);
    await pointFolder(to);
    return resultOf("moved", plan, report);
  } finally {
    await chain?.db.destroy();
  }
}

/** It can be killed at any point, and run again. The SQLite file is only read. */
export async function moveShop(request: MoveRequest, watch: MoveWatch): Promise<MoveResult> {
  const { dataDir, keysFile, shop } = request;
  if (!existsSync(join(dataDir, DATABASE_FILE)))
    throw new MoveRefusal(`${dataDir} is no terminal's data folder: it has no ${DATABASE_FILE}.`);
  const unlock = lockDataFolder(dataDir);
  try {
    const source = await openSource(dataDir, keysFile);
    return await inShop(shop, () => moveFrom(source, request, watch)).finally(() =>
      source.db.destroy(),
    );
  } catch (error) {
    throw explainSource(error, dataDir);
  } finally {
    unlock();
  }
}

/** Deletes what unfinished attempts have copied. False if there was nothing. */
export async function abandonMove(to: Destination): Promise<boolean> {
  const chain = await findChain(to);
  if (!chain) return false;
  try {
    await lockShop(chain, to.shop);
    return (await dropWaiting(chain.db, chain.cluster.schema, to.shop)) > 0;
  } finally {
    await chain.db.destroy();
  }
}

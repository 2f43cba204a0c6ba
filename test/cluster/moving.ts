import { cp } from "node:fs/promises";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { verifyAuditLog } from "../../main/audit/chain/verify.ts";
import type { ChainReport } from "../../main/contract/audit-proof.ts";
import { type MoveRequest, moveShop } from "../../main/move/move.ts";
import type { MoveWatch } from "../../main/move/progress.ts";
import { KEY_FILE, openStore, type Store } from "../../main/store/open.ts";
import { emptyFolder, removeFolder } from "../support/data-folder.ts";
import { askPostgres, dropDatabase, newDatabase } from "../support/postgres.ts";

/** It goes when the test ends. */
export async function copyOf(folder: string): Promise<string> {
  const copy = await emptyFolder();
  onTestFinished(() => removeFolder(copy));
  await cp(folder, copy, { recursive: true });
  return copy;
}

/** It goes when the test ends. */
export async function emptyDatabase(): Promise<string> {
  const database = await newDatabase();
  onTestFinished(() => dropDatabase(database));
  return database;
}

/** With the command's defaults. Gives what it said, too. */
export async function move(
  dataDir: string,
  database: string,
  more: Partial<MoveRequest> = {},
  onProgress: MoveWatch["onProgress"] = () => {},
) {
  const notes: string[] = [];
  const request = { dataDir, database, keysFile: join(dataDir, KEY_FILE), shop: "main", ...more };
  const result = await moveShop(request, { say: (note) => notes.push(note), onProgress });
  return { ...result, said: notes.join("\n") };
}

export async function withStore<T>(dataDir: string, work: (store: Store) => Promise<T>) {
  const store = await openStore(dataDir);
  return work(store).finally(() => store.db.destroy());
}

export function auditReport(dataDir: string): Promise<ChainReport> {
  return withStore(dataDir, (store) => verifyAuditLog(store, dataDir));
}

export async function tablesIn(database: string): Promise<string[]> {
  const sql = "select tablename from pg_tables where schemaname = current_schema() order by 1";
  const rows = await askPostgres<{ tablename: string }>(database, sql);
  return rows.map(({ tablename }) => tablename);
}

/** Every row of every table, as sorted text. What bears the time of the move is left out. */
export async function contentOf(database: string): Promise<object> {
  const timeless = {
    migrations: "(select name from migrations)",
    shops: "(select id from shops)",
    moves: "(select shop, source_digest from moves)",
    audit_events: "(select * from audit_events where event <> 'shop-moved')",
  };
  const columns = (await tablesIn(database)).map(
    (name) => `array(select t::text from ${timeless[name] ?? `"${name}"`} t order by 1) "${name}"`,
  );
  return (await askPostgres<object>(database, `select ${columns.join(", ")}`))[0];
}

import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import Sqlite from "better-sqlite3";
import { DATABASE_FILE } from "../../main/store/open.ts";
import type { PlaceFile } from "../../main/store/place.ts";
import { placeOf } from "./data-folder.ts";
import { askPostgres } from "./postgres.ts";
import { askShop } from "./shop-query.ts";

/** Only ends a hung test. */
const ANSWER_MS = 60_000;

function startThread() {
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const entry = join(import.meta.dirname, "shop-query-thread.ts");
  const workerData = { port: port2, answered };
  new Worker(entry, { workerData, transferList: [port2], execArgv: [] }).unref();
  return { port: port1, answered };
}

let thread: ReturnType<typeof startThread> | undefined;

function askAndWait<Row>(place: PlaceFile, sql: string, values: unknown[]): Row[] {
  thread ??= startThread();
  const { port, answered } = thread;
  Atomics.store(answered, 0, 0);
  port.postMessage({ place, sql, values });
  if (Atomics.wait(answered, 0, 0, ANSWER_MS) === "timed-out") {
    thread = undefined;
    throw new Error(`PostgreSQL did not answer: ${sql}`);
  }
  const { rows, error } = receiveMessageOnPort(port).message;
  if (!rows) throw new Error(error);
  // A Buffer crosses threads as plain bytes.
  for (const row of rows) {
    for (const [name, value] of Object.entries(row))
      if (value instanceof Uint8Array) row[name] = Buffer.from(value);
  }
  return rows;
}

/** Reads a data folder's database as an outside tool would. On PostgreSQL it sees the folder's shop. */
export function query<Row>(dataDir: string, sql: string, ...values: unknown[]): Row[] {
  const place = placeOf(dataDir);
  if (place) return askAndWait(place, sql, values);
  const database = new Sqlite(join(dataDir, DATABASE_FILE));
  try {
    const statement = database.prepare(sql);
    if (statement.reader) return statement.all(...values) as Row[];
    statement.run(...values);
    return [];
  } finally {
    database.close();
  }
}

/**
 * Writes to a running verifier's database. Waiting for a lock inside the database would block this
 * thread, which the verifier needs in order to finish its transaction.
 */
export async function change(dataDir: string, sql: string, ...values: unknown[]): Promise<void> {
  const place = placeOf(dataDir);
  if (place) return void (await askShop(place, sql, values));
  const database = new Sqlite(join(dataDir, DATABASE_FILE), { timeout: 0 });
  try {
    for (let tries = 0; ; tries++) {
      try {
        return void database.prepare(sql).run(...values);
      } catch (error) {
        if (!error.code?.startsWith("SQLITE_BUSY") || tries === 1000) throw error;
        await sleep(20);
      }
    }
  } finally {
    database.close();
  }
}

/** The names of the database's tables, in order. */
export function tablesOf(dataDir: string): string[] {
  const sql = placeOf(dataDir)
    ? "select tablename as name from pg_tables where schemaname = any(current_schemas(false))"
    : "select name from sqlite_schema where type = 'table'";
  return query<{ name: string }>(dataDir, `${sql} order by 1`).map(({ name }) => name);
}

/** The files of a data folder that hold `text`, and on PostgreSQL the tables too. */
export async function placesHolding(dataDir: string, text: string | Buffer): Promise<string[]> {
  const holding = [];
  for (const entry of await readdir(dataDir, { recursive: true, withFileTypes: true })) {
    if (entry.isFile() && (await readFile(join(entry.parentPath, entry.name))).includes(text))
      holding.push(entry.name);
  }
  const place = placeOf(dataDir);
  if (!place) return holding;
  // As text, a row has its quotes doubled and its bytes in hex.
  const searches = tablesOf(dataDir).map(
    (table) => `select '${table}' as name from ${table} as found
      where strpos(found::text, $1) > 0 or strpos(found::text, $2) > 0`,
  );
  const hex = Buffer.from(text).toString("hex");
  const forms = [typeof text === "string" ? text.replace(/["\\]/g, "$&$&") : hex, hex];
  const tables = await askPostgres(place.database, searches.join(" union "), ...forms);
  return [...holding, ...tables.map(({ name }) => name)];
}

/** Sets one of the shop's settings behind the verifier's back. */
export function storeSetting(dataDir: string, name: string, value: object): Promise<void> {
  const [table, key] = placeOf(dataDir) ? ["all_settings", "shop_id, name"] : ["settings", "name"];
  const sql = `insert into ${table} (name, value) values (?, ?)
    on conflict (${key}) do update set value = excluded.value`;
  return change(dataDir, sql, name, JSON.stringify(value));
}

export async function dropTrigger(dataDir: string, name: string, table: string): Promise<void> {
  const place = placeOf(dataDir);
  if (place) await askPostgres(place.database, `drop trigger ${name} on ${table}`);
  else await change(dataDir, `drop trigger ${name}`);
}

/** Makes a table refuse each new row for which `condition` holds. The result ends that. */
export async function jam(
  dataDir: string,
  table: string,
  condition = "true",
): Promise<() => Promise<void>> {
  const place = placeOf(dataDir);
  const trigger = `create trigger jam before insert on ${table} for each row when (${condition})`;
  if (place) {
    await askPostgres(
      place.database,
      `create or replace function jam() returns trigger language plpgsql
        as $$ begin raise 'jammed'; end $$;
      ${trigger} execute function jam()`,
    );
  } else await change(dataDir, `${trigger} begin select raise(abort, 'jammed'); end`);
  return () => dropTrigger(dataDir, "jam", table);
}

// The entry of the thread that owns the database connection.
import { parentPort, workerData } from "node:worker_threads";
import Sqlite from "better-sqlite3";
import type { QueryResult } from "kysely";
import { collectYoungGarbage } from "../workers/garbage.ts";
import { errorCode } from "./startup-error.ts";

/** Null closes the database, and ends the thread. */
export type Request = { readonly sql: string; readonly parameters: readonly unknown[] } | null;

/** An error loses its `code` on the way between threads, so it travels as plain data. */
export type Reply =
  | { readonly ok: true; readonly result: QueryResult<unknown> }
  | { readonly ok: false; readonly code: string; readonly message: string };

const SWEEP_DELAY_MS = 50;

/** Runs after each burst of queries. Copies of fingerprints would otherwise pile up to some 60 MB. */
const sweep = setTimeout(collectYoungGarbage, SWEEP_DELAY_MS).unref();
let database: Sqlite.Database | undefined;

function open(path: string): Sqlite.Database {
  const opened = new Sqlite(path);
  try {
    // Fingerprints take megabytes, and larger pages move them in fewer system calls.
    opened.pragma("page_size = 16384");
    // In kB. A larger cache fills with fingerprints, which the system caches anyway.
    opened.pragma("cache_size = -2000");
    opened.pragma("journal_mode = WAL");
    // A result is on the disk before anyone hears of it.
    opened.pragma("synchronous = FULL");
    opened.pragma("foreign_keys = ON");
    // What is deleted is overwritten, or an erased customer could be read from the free pages.
    opened.pragma("secure_delete = ON");
    return opened;
  } catch (error) {
    opened.close();
    throw error;
  }
}

function execute({ sql, parameters }: NonNullable<Request>): QueryResult<unknown> {
  database ??= open(workerData as string);
  // SQLite rolls back by itself when the disk is full. A second error would hide that one.
  if (sql === "rollback" && !database.inTransaction) return { rows: [] };
  const statement = database.prepare(sql);
  if (statement.reader) return { rows: statement.all(parameters) };
  return { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
}

function answer(request: NonNullable<Request>): Reply {
  try {
    return { ok: true, result: execute(request) };
  } catch (error) {
    const message = error instanceof Error ? error.message : "The query failed.";
    return { ok: false, code: errorCode(error), message };
  }
}

parentPort?.on("message", (request: Request) => {
  if (!request) {
    database?.close();
    parentPort?.close();
    return;
  }
  parentPort?.postMessage(answer(request));
  sweep.refresh();
});

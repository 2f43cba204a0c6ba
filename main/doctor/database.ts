import { stat } from "node:fs/promises";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { sql } from "kysely";
import type { LockFile } from "../backup/lock.ts";
import { DATABASE_FILE } from "../store/open.ts";
import type { Db } from "../store/schema.ts";
import { connectSqlite } from "../store/sqlite.ts";
import { errorCode } from "../store/startup-error.ts";

/** Whether a verifier holds the folder's lock. */
export function isInUse(dataDir: string, file: LockFile = "verifier.lock"): boolean {
  let lock: Sqlite.Database | undefined;
  try {
    lock = new Sqlite(join(dataDir, file), { readonly: true, timeout: 0 });
    lock.pragma("user_version");
    return false;
  } catch (error) {
    return errorCode(error) === "SQLITE_BUSY";
  } finally {
    lock?.close();
  }
}

/** Rejects if that cannot be told, as in another user's folder. */
async function hasDatabase(dataDir: string): Promise<boolean> {
  try {
    return (await stat(join(dataDir, DATABASE_FILE))).size > 0;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return false;
    throw error;
  }
}

/** Null where there is no shop. It rejects with the cause if the database does not open. */
export type Opening = Promise<Db | null>;

/**
 * Lends a connection on a thread of its own, which neither migrates nor writes. SQLite's read-only
 * mode would leave its journal files behind.
 */
export async function withDatabase<Value>(
  dataDir: string,
  work: (opening: Opening) => Promise<Value>,
): Promise<Value> {
  // Nothing is opened before the first query.
  const db = connectSqlite(join(dataDir, DATABASE_FILE));
  async function open(): Opening {
    if (!(await hasDatabase(dataDir))) return null;
    await sql`pragma query_only = on`.execute(db);
    return db;
  }
  return work(open()).finally(() => db.destroy());
}

import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { errorCode } from "../store/startup-error.ts";
import { writeError } from "./error.ts";

export type LockFile = "backup.lock" | "verifier.lock" | "last-run.lock";

/** The same kind of lock as `lockDataFolder`'s, without the wait. Null if it is taken. */
export function tryLock(dataDir: string, file: LockFile): (() => void) | null {
  let lock: Sqlite.Database | undefined;
  try {
    lock = new Sqlite(join(dataDir, file), { timeout: 0 });
    lock.pragma("journal_mode = MEMORY");
    lock.exec("begin exclusive");
    return () => void lock?.close();
  } catch (error) {
    lock?.close();
    if (errorCode(error) === "SQLITE_BUSY") return null;
    throw writeError(error, dataDir);
  }
}

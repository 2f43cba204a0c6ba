import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { errorCode } from "../../store/startup-error.ts";

/** The lock of `lockDataFolder`, without its wait. Null if a verifier runs; else the way to release it. */
export function lockIfIdle(dataDir: string): (() => void) | null {
  const lock = new Sqlite(join(dataDir, "verifier.lock"), { timeout: 0 });
  try {
    lock.exec("pragma journal_mode = MEMORY; begin exclusive");
    return () => void lock.close();
  } catch (error) {
    lock.close();
    if (errorCode(error) === "SQLITE_BUSY") return null;
    throw error;
  }
}

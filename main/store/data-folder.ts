import { randomUUID } from "node:crypto";
import { access, constants, mkdir, open, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import Sqlite from "better-sqlite3";
import { errorCode, StartupError } from "./startup-error.ts";

export const OWNER_ONLY = 0o600;

export function unwritableFolder(dataDir: string, error: unknown): StartupError {
  return new StartupError(
    "unwritable-folder",
    `Cannot write to the data folder ${dataDir} (${errorCode(error)}). Choose another with --data.`,
  );
}

export async function prepareDataFolder(dataDir: string): Promise<void> {
  try {
    await mkdir(dataDir, { recursive: true, mode: 0o700 });
    await access(dataDir, constants.R_OK | constants.W_OK | constants.X_OK);
  } catch (error) {
    throw unwritableFolder(dataDir, error);
  }
}

/** A verifier whose launcher was killed takes up to two seconds to stop. */
const LOCK_WAIT_MS = 3_000;

/**
 * Keeps other verifiers out until the returned function is called. The lock is SQLite's lock on an
 * empty file: the system drops it however the process ends, so it cannot go stale.
 */
export function lockDataFolder(dataDir: string): () => void {
  let lock: Sqlite.Database | undefined;
  try {
    lock = new Sqlite(join(dataDir, "verifier.lock"), { timeout: LOCK_WAIT_MS });
    lock.pragma("journal_mode = MEMORY");
    lock.exec("begin exclusive");
  } catch (error) {
    lock?.close();
    if (errorCode(error) !== "SQLITE_BUSY") throw unwritableFolder(dataDir, error);
    throw new StartupError(
      "folder-in-use",
      `Another verifier is already using ${dataDir}. Stop it, or choose another folder with --data.`,
    );
  }
  return () => void lock.close();
}

export async function syncFolder(folder: string): Promise<void> {
  // Windows cannot open a folder, and journals its entries by itself.
  if (process.platform === "win32") return;
  const handle = await open(folder, "r");
  await handle.sync().finally(() => handle.close());
}

/** Writes a file that only its owner can read. After a power cut it is whole or absent. */
export async function writePrivateFile(path: string, content: string | Uint8Array): Promise<void> {
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await writeFile(draft, content, { flag: "wx", mode: OWNER_ONLY, flush: true });
    await rename(draft, path);
    await syncFolder(dirname(path));
  } finally {
    await rm(draft, { force: true });
  }
}

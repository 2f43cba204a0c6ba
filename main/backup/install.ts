import { existsSync } from "node:fs";
import { mkdtemp, rename, rmdir } from "node:fs/promises";
import { join } from "node:path";
import { DATABASE_FILE, KEY_FILE } from "../store/open.ts";
import { syncFolder } from "./disk.ts";
import { BackupError } from "./error.ts";
import { tryLock } from "./lock.ts";
import { SHOP_FILES, SHOP_FOLDERS } from "./manifest.ts";

/**
 * In the order in which they leave a folder, and they arrive in the reverse. A power cut in between
 * leaves a database without its keys, which a verifier refuses, and never half a shop that starts.
 */
const PARTS: readonly string[] = [
  KEY_FILE,
  ...SHOP_FILES.filter((name) => name !== KEY_FILE),
  ...SHOP_FOLDERS,
  "trial",
  ...["-shm", "-wal", "-journal", ""].map((ending) => DATABASE_FILE + ending),
];

const partsIn = (folder: string): string[] =>
  PARTS.filter((name) => existsSync(join(folder, name)));

/** Keeps verifiers and backups out until the result is called. Without `create` it leaves no file. */
export function claimFolder(dataDir: string, setAside: boolean, create: boolean): () => void {
  const unlocks = (["verifier.lock", "backup.lock"] as const)
    .filter((file) => create || existsSync(join(dataDir, file)))
    .map((file) => tryLock(dataDir, file));
  const release = (): void => {
    for (const unlock of unlocks) unlock?.();
  };
  const inUse = unlocks.includes(null);
  const [held] = partsIn(dataDir);
  if (!inUse && (setAside || !held)) return release;
  release();
  if (inUse) throw new BackupError("folder-in-use", `${dataDir} is in use. Close Grainpass first.`);
  throw new BackupError(
    "holds-a-shop",
    `${dataDir} holds a shop already (it has ${held}). Choose an empty folder, or add --set-aside, which moves that shop into a subfolder.`,
  );
}

/** Moves a checked shop into place, all or nothing. Returns where the one that was there went. */
export async function install(
  workDir: string,
  dataDir: string,
  nowMs: number,
): Promise<string | null> {
  const old = partsIn(dataDir);
  const day = new Date(nowMs).toISOString().slice(0, 10);
  const aside = old.length > 0 ? await mkdtemp(join(dataDir, `set-aside-${day}-`)) : null;
  const done: [from: string, to: string][] = [];
  async function move(names: readonly string[], from: string, to: string): Promise<void> {
    for (const name of names) {
      await rename(join(from, name), join(to, name));
      done.unshift([join(from, name), join(to, name)]);
    }
    await syncFolder(to);
  }
  try {
    if (aside) await move(old, dataDir, aside);
    await move(partsIn(workDir).toReversed(), workDir, dataDir);
    return aside;
  } catch (error) {
    for (const [from, to] of done) await rename(to, from);
    if (aside) await rmdir(aside);
    throw error;
  }
}

import { randomBytes } from "node:crypto";
import { lstat, mkdir, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { sql } from "kysely";
import type { Db } from "../store/schema.ts";
import { isInside, requireSpace, shareDisk, syncFolder } from "./disk.ts";
import type { Lock } from "./encryption.ts";
import { BackupError, writeError } from "./error.ts";
import { tryLock } from "./lock.ts";
import { SHOP_FOLDERS } from "./manifest.ts";
import { runJob } from "./run-job.ts";

/** In the data folder, so that the unencrypted copy never touches the backup's drive. */
const WORK_FOLDER = "backup-work";
const GONE = { recursive: true, force: true } as const;

export interface Order {
  readonly dataDir: string;
  /** If it is not the data folder's own. */
  readonly keysFile?: string | undefined;
  readonly file: string;
  readonly lock: Lock | null;
  readonly nowMs: number;
  readonly signal: AbortSignal;
}

async function requireNewFile({ dataDir, file }: Order): Promise<void> {
  const folder = dirname(file);
  if ([WORK_FOLDER, ...SHOP_FOLDERS].some((own) => isInside(folder, join(dataDir, own))))
    throw new BackupError(
      "folder-unsuitable",
      `${folder} is part of the shop. Choose another folder.`,
    );
  if (!(await stat(folder).catch(() => null))?.isDirectory())
    throw new BackupError(
      "folder-missing",
      `There is no folder ${folder}. Is its drive connected?`,
    );
  if (await lstat(file).catch(() => null))
    throw new BackupError("file-exists", `${file} exists already. Name a new file.`);
}

async function requireRoom(db: Db, dataDir: string, folder: string): Promise<void> {
  const { rows } = await sql<{ bytes: number }>`
    select (page_count - freelist_count) * page_size as bytes
    from pragma_page_count, pragma_freelist_count, pragma_page_size`.execute(db);
  const bytes = rows[0]?.bytes ?? 0;
  await requireSpace(folder, (await shareDisk(dataDir, folder)) ? 2 * bytes : bytes);
  await requireSpace(dataDir, bytes);
}

/** Returns the backup's size. Its name appears only once it is whole and on the disk. */
export async function takeBackup(db: Db, order: Order): Promise<number> {
  const { dataDir, keysFile, file, lock, nowMs, signal } = order;
  const [folder, workDir] = [dirname(file), join(dataDir, WORK_FOLDER)];
  const draft = join(folder, `${basename(file)}.${randomBytes(4).toString("hex")}.partial`);
  const unlock = tryLock(dataDir, "backup.lock");
  if (!unlock)
    throw new BackupError("already-running", "Another backup of this shop is under way.");
  try {
    await requireNewFile(order);
    // A power cut may have left one.
    await rm(workDir, GONE);
    await requireRoom(db, dataDir, folder);
    await mkdir(workDir, { mode: 0o700 });
    await runJob({ kind: "archive", dataDir, keysFile, workDir, to: draft, lock, nowMs }, signal);
    await requireNewFile(order);
    await rename(draft, file);
    await syncFolder(folder);
    return (await stat(file)).size;
  } catch (error) {
    throw writeError(error, folder);
  } finally {
    await Promise.allSettled([rm(workDir, GONE), rm(draft, GONE)]);
    unlock();
  }
}

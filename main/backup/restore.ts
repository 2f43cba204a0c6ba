import { type FileHandle, mkdir, mkdtemp, open, readdir, rm, rmdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { verifyAuditLog } from "../audit/chain/verify.ts";
import type { ChainReport } from "../contract/audit-proof.ts";
import { appendAudit } from "../store/audit.ts";
import { revokeLiveBypassCodes } from "../store/bypass-codes.ts";
import { openStore } from "../store/open.ts";
import { readShop } from "../store/shop.ts";
import { BackupError, readError, writeError } from "./error.ts";
import { inspectCopy } from "./inspect.ts";
import { claimFolder, install } from "./install.ts";
import { damaged, type Manifest } from "./manifest.ts";
import { openArchive, unpack } from "./unpack.ts";

/** Inside the target, which may be a disk of its own, or lie in a folder that is not ours. */
const WORK_PREFIX = "restore-work-";
const GONE = { recursive: true, force: true } as const;

export interface RestoreOrder {
  readonly file: string;
  readonly dataDir: string;
  readonly setAside: boolean;
  readonly now: () => number;
  readonly signal: AbortSignal;
  askPassphrase(): Promise<string>;
}

export interface Restored {
  readonly shopName: string;
  readonly takenAtMs: number;
  readonly auditLog: Pick<ChainReport, "status" | "summary">;
  /** Where the shop that was in the folder is now. */
  readonly setAsideIn: string | null;
}

/** Checks the unpacked shop, brings its schema up to date, and logs the restore in it. */
async function makeReady(
  workDir: string,
  { takenAtMs, schema }: Manifest,
  { now, signal }: RestoreOrder,
): Promise<Omit<Restored, "setAsideIn">> {
  const inspected = await inspectCopy(workDir);
  if (!inspected.sound) throw damaged(inspected.cause);
  if (inspected.schema !== schema) throw damaged("the database is not of the manifest's schema");
  const store = await openStore(workDir);
  try {
    const { status, summary } = await verifyAuditLog(store, workDir, { signal });
    await store.db.transaction().execute(async (tx) => {
      // Any of these may have been ended or used since, and none is missed.
      await tx.deleteFrom("sign_ins").execute();
      await tx.deleteFrom("pairing_codes").execute();
      await tx.deleteFrom("photo_sign_ins").execute();
      // Nobody could tell which of these have been spent since: those rows of the log are gone.
      await tx.deleteFrom("recovery_codes").execute();
      await revokeLiveBypassCodes(tx, { actor: "command-line", atMs: now() });
      const event = { type: "backup-restored", takenAtMs, auditLog: status } as const;
      await appendAudit(tx, { event, actor: "command-line", atMs: now() });
    });
    return { shopName: (await readShop(store.db)).name, takenAtMs, auditLog: { status, summary } };
  } finally {
    await store.db.destroy();
  }
}

/** Only empty ones go, from `dataDir` up to `topmost`. */
async function removeMadeFolders(dataDir: string, topmost: string): Promise<void> {
  for (let folder = dataDir; folder.length >= topmost.length; folder = dirname(folder))
    await rmdir(folder);
}

async function restoreFrom(file: FileHandle, order: RestoreOrder): Promise<Restored> {
  const { dataDir, setAside, now, signal } = order;
  const archive = await openArchive(file, order.askPassphrase);
  const made = await mkdir(dataDir, { recursive: true, mode: 0o700 });
  const workDir = await mkdtemp(join(dataDir, WORK_PREFIX));
  try {
    await unpack(archive, workDir, signal);
    const ready = await makeReady(workDir, archive.manifest, order);
    signal.throwIfAborted();
    const release = claimFolder(dataDir, setAside, true);
    try {
      const setAsideIn = await install(workDir, dataDir, now());
      // Those of earlier restores too, which a power cut has stopped.
      const leftovers = (await readdir(dataDir)).filter((name) => name.startsWith(WORK_PREFIX));
      await Promise.allSettled(leftovers.map((name) => rm(join(dataDir, name), GONE)));
      return { ...ready, setAsideIn };
    } finally {
      release();
    }
  } catch (error) {
    await rm(workDir, GONE);
    if (made) await removeMadeFolders(dataDir, made).catch(() => undefined);
    throw error;
  }
}

/** Whatever goes wrong, the target is left as it was. */
export async function restoreBackup(order: RestoreOrder): Promise<Restored> {
  const file = await open(order.file).catch((error: unknown) => {
    throw readError(error, "the file");
  });
  try {
    if (!(await file.stat()).isFile())
      throw new BackupError("cannot-read", "This is not a file. Name one backup.");
    // Refused at once, and not after gigabytes. It is asked again before anything moves.
    claimFolder(order.dataDir, order.setAside, false)();
    return await restoreFrom(file, order);
  } catch (error) {
    if (order.signal.aborted) throw new BackupError("interrupted", "Stopped. Nothing was changed.");
    throw writeError(error, order.dataDir);
  } finally {
    await file.close();
  }
}

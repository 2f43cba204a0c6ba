import type { BackupOverview, BackupStatus } from "../contract/backup.ts";
import { recordAudit } from "../store/audit.ts";
import type { Actor, Log } from "../store/events.ts";
import type { Store } from "../store/open.ts";
import { readShop } from "../store/shop.ts";
import { BackupError, troubleOf, writeError } from "./error.ts";
import { BackupFolder } from "./folder.ts";
import { RETRY_MS } from "./limits.ts";
import { type BackupSetting, changeBackupSetting, readBackupSetting } from "./setting.ts";
import { backupStatus } from "./status.ts";
import { takeBackup } from "./take.ts";
import { nextSlotMs } from "./timetable.ts";

export interface KeeperContext {
  readonly store: Store;
  readonly dataDir: string;
  /** If it is not the data folder's own. */
  readonly keysFile?: string | undefined;
  readonly now: () => number;
  readonly log: Log;
}

type Listing = Pick<BackupOverview, "files" | "folderTrouble">;

/** Makes a running verifier's backups, one at a time, by the schedule or when asked. */
export class BackupKeeper {
  readonly #context: KeeperContext;
  readonly #closing = new AbortController();
  #running: Promise<void> | null = null;
  /** Kept here too, since a full disk cannot store that it is full. */
  #failure: BackupStatus["lastFailure"] = null;
  readonly #listings = new Map<string, Promise<Listing>>();

  constructor(context: KeeperContext) {
    this.#context = context;
  }

  folder(chosen: string | null): BackupFolder {
    return new BackupFolder(this.#context.dataDir, chosen, this.#context.store.keys);
  }

  /** Joins a backup that is under way. It never rejects: the outcome is in the status. */
  backUp(actor: Actor): Promise<void> {
    this.#running ??= this.#run(actor)
      .catch((error: unknown) => this.#fail(error, actor))
      .catch((error: unknown) => this.#context.log({ type: "task-failed", task: "backup", error }))
      .finally(() => {
        this.#running = null;
      });
    return this.#running;
  }

  /** Backs up if a time on the schedule has passed since the last backup, however long ago. */
  async look(): Promise<void> {
    const { store, now } = this.#context;
    const setting = await readBackupSetting(store.db);
    // A new shop owes nothing yet. After the clock was set back, it would owe nothing for too long.
    if (setting.coveredUntilMs === null || setting.coveredUntilMs > now())
      return changeBackupSetting(store.db, { coveredUntilMs: now() });
    const dueAtMs = await this.#nextAtMs(setting);
    if (dueAtMs !== null && dueAtMs <= now()) await this.backUp("verifier");
  }

  async overview(): Promise<BackupOverview> {
    const { store, dataDir } = this.#context;
    // Read first, so that what follows is never older than the end of a backup that this reports.
    const running = this.#running !== null;
    const setting = await readBackupSetting(store.db);
    const status = await backupStatus(store.db);
    const folder = this.folder(setting.schedule.folder);
    return {
      ...status,
      ...(await this.#list(folder)),
      lastFailure: this.#failure ?? status.lastFailure,
      schedule: setting.schedule,
      dataDir,
      path: folder.path,
      running,
      nextAtMs: await this.#nextAtMs(setting),
    };
  }

  /** Stops a backup that is under way. The schedule makes up for it after the next start. */
  async close(): Promise<void> {
    this.#closing.abort();
    await this.#running;
  }

  async #nextAtMs({ schedule, coveredUntilMs }: BackupSetting): Promise<number | null> {
    if (!schedule.enabled) return null;
    const { store, now } = this.#context;
    const { timeZone } = await readShop(store.db);
    const slotMs = nextSlotMs(schedule.time, timeZone, coveredUntilMs ?? now());
    const failedAtMs = this.#failure?.atMs ?? Number.POSITIVE_INFINITY;
    return slotMs <= failedAtMs && failedAtMs <= now() ? failedAtMs + RETRY_MS : slotMs;
  }

  /** One at a time, so that a network drive that hangs takes one of Node's pool threads, not all. */
  #list(folder: BackupFolder): Promise<Listing> {
    const listing =
      this.#listings.get(folder.path) ??
      folder
        .list()
        .then((files) => ({ files, folderTrouble: null }))
        .catch((error: unknown) => ({ files: [], folderTrouble: troubleOf(error) }))
        .finally(() => this.#listings.delete(folder.path));
    this.#listings.set(folder.path, listing);
    return listing;
  }

  async #run(actor: Actor): Promise<void> {
    const { store, dataDir, keysFile, now } = this.#context;
    const { db } = store;
    const { schedule, key: lock } = await readBackupSetting(db);
    const [folder, nowMs, encrypted] = [this.folder(schedule.folder), now(), lock !== null];
    const file = await folder.prepare(nowMs, encrypted);
    const bytes = await takeBackup(db, {
      dataDir,
      keysFile,
      file,
      lock,
      nowMs,
      signal: this.#closing.signal,
    });
    await changeBackupSetting(
      db,
      { lastSuccess: { atMs: nowMs, bytes }, lastFailure: null, coveredUntilMs: nowMs },
      { event: { type: "backup-made", bytes, encrypted }, actor, atMs: now() },
    );
    this.#failure = null;
    const files = await folder.prune(schedule.keep, file).catch((error: unknown) => {
      const { problem, message } = troubleOf(writeError(error, folder.path));
      throw new BackupError(
        problem,
        `The backup was made, but older ones were not deleted. ${message}`,
      );
    });
    if (files > 0)
      await recordAudit(db, { event: { type: "backups-pruned", files }, actor, atMs: now() });
  }

  async #fail(error: unknown, actor: Actor): Promise<void> {
    if (this.#closing.signal.aborted) return;
    const { store, now, log } = this.#context;
    const lastFailure = { ...troubleOf(error), atMs: now() };
    this.#failure = lastFailure;
    log({ type: "task-failed", task: "backup", error });
    const event = { type: "backup-failed", problem: lastFailure.problem } as const;
    await changeBackupSetting(store.db, { lastFailure }, { event, actor, atMs: now() });
  }
}

import { statfs } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { Piscina } from "piscina";
import { recordAudit } from "../store/audit.ts";
import type { Log, TrialStop } from "../store/events.ts";
import type { Store } from "../store/open.ts";
import { findPhoneId } from "../store/phones.ts";
import { endingFile, folderBytes, type SealedFolder, trialPath, writeSealed } from "./folder.ts";
import type { KeepTask, TrialPhoto } from "./keep-photo.ts";
import { FREE_DISK_BYTES, MAX_WAITING_BYTES } from "./limits.ts";
import type { EndingRecord } from "./records.ts";

const PHOTO_TIMEOUT_MS = 60_000;

export interface KeeperOptions {
  readonly dataDir: string;
  readonly maxBytes: number;
  readonly store: Store;
  readonly now: () => number;
  readonly log: Log;
}

export type SessionEnding = Omit<EndingRecord, "phoneId">;

/** Writes a trial's files, one at a time and behind the sessions' backs. Keeping never waits or throws. */
export class TrialKeeper {
  readonly #options: KeeperOptions;
  readonly #folder: SealedFolder;
  /** A thread of its own, so that neither a verdict nor the event loop waits for a kept photo. */
  readonly #thread = new Piscina<KeepTask, number | null>({
    filename: new URL(`./keep-photo${extname(import.meta.filename)}`, import.meta.url).href,
    minThreads: 1,
    maxThreads: 1,
    atomics: "disabled",
  });
  /** The browsers of the sessions that have photos here and no ending yet, by session id. */
  readonly #unended = new Map<string, string>();
  #queue: Promise<void> = Promise.resolve();
  #usedBytes: number | null = null;
  #waitingBytes = 0;
  #stopped = false;

  constructor(options: KeeperOptions) {
    this.#options = options;
    this.#folder = { path: trialPath(options.dataDir), key: options.store.keys.trial };
    // A crash already rejects the photo that it hit, and Piscina starts a new thread.
    this.#thread.on("error", () => {});
  }

  keepPhoto(kept: TrialPhoto): void {
    if (this.#stopped) return;
    const { sessionId, browserHash } = kept.facts;
    const heldBytes = kept.bytes.length + kept.photo.data.length;
    if (this.#waitingBytes > 0 && this.#waitingBytes + heldBytes > MAX_WAITING_BYTES) {
      this.#options.log({ type: "trial-photo-dropped", sessionId });
      return;
    }
    this.#unended.set(sessionId, browserHash);
    this.#waitingBytes += heldBytes;
    this.#enqueue(() =>
      this.#writePhoto(kept).finally(() => {
        this.#waitingBytes -= heldBytes;
      }),
    );
  }

  /** Does nothing for a session without kept photos. */
  keepEnding({ sessionId, accountId, state, reason }: SessionEnding): void {
    const browserHash = this.#unended.get(sessionId);
    if (browserHash === undefined) return;
    this.#unended.delete(sessionId);
    this.#enqueue(async () => {
      const { db } = this.#options.store;
      const phoneId = accountId && (await findPhoneId(db, accountId, browserHash));
      const record: EndingRecord = { sessionId, accountId, phoneId, state, reason };
      const plain = Buffer.from(JSON.stringify(record));
      const written = await writeSealed(this.#folder, endingFile(sessionId), plain);
      if (this.#usedBytes !== null) this.#usedBytes += written;
    });
  }

  /** Runs `erase` once what is waiting is written, and counts the folder's size again afterwards. */
  whileIdle<T>(erase: () => Promise<T>): Promise<T> {
    const erased = this.#queue.then(erase);
    const countAgain = (): void => {
      this.#usedBytes = null;
    };
    this.#queue = erased.then(countAgain, countAgain);
    return erased;
  }

  /** Resolves once the photos handed over so far are written or given up. */
  caughtUp(): Promise<void> {
    return this.#queue;
  }

  /** Finishes what is waiting. */
  async close(): Promise<void> {
    await this.#queue;
    await this.#thread.destroy();
  }

  #enqueue(write: () => Promise<void>): void {
    this.#queue = this.#queue.then(write).catch((error: unknown) => {
      // A write that failed may have left a file behind.
      this.#usedBytes = null;
      this.#options.log({ type: "task-failed", task: "trial", error });
    });
  }

  async #writePhoto(kept: TrialPhoto): Promise<void> {
    if (this.#stopped) return;
    const folder = this.#folder;
    this.#usedBytes ??= await folderBytes(folder.path);
    const { bavail, bsize } = await statfs(dirname(folder.path));
    const diskRoomBytes = bavail * bsize - FREE_DISK_BYTES;
    const roomBytes = Math.min(diskRoomBytes, this.#options.maxBytes - this.#usedBytes);
    const signal = AbortSignal.timeout(PHOTO_TIMEOUT_MS);
    const written = await this.#thread.run({ ...kept, folder, roomBytes }, { signal });
    if (written !== null) this.#usedBytes += written;
    else await this.#stop(roomBytes === diskRoomBytes ? "disk-low" : "size-limit");
  }

  async #stop(cause: TrialStop["cause"]): Promise<void> {
    const { store, now, log } = this.#options;
    const event: TrialStop = { type: "trial-stopped", cause };
    this.#stopped = true;
    log(event);
    await recordAudit(store.db, { event, actor: "verifier", atMs: now() });
  }
}

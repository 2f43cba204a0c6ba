import { setTimeout as sleep } from "node:timers/promises";
import { putDigest, sealDigest, surveyDigests } from "../store/digests.ts";
import { withFingerprint } from "../store/enrolled-cameras.ts";
import { isSelfServiceOnAnywhere } from "../store/self-service.ts";
import type { Context } from "./context.ts";

/** Looking at so many holds the connection for about a millisecond. */
const SURVEY_ROWS = 500;
/** Leaves the connection and the disk to the tills for most of the time. */
const PAUSE_MS = 30;
/** So that a damaged fingerprint or a full disk does not fill the log. */
const RETRY_MS = 600_000;
/** After a failure, so that a cause which hits every fingerprint is met slowly. */
const SETBACK_MS = 5_000;

/**
 * Goes round all fingerprints, and makes the digests that are missing. What is done is what the
 * database holds, so a restart loses nothing.
 */
export class DigestFiller {
  readonly #context: Context;
  readonly #failedAtMs = new Map<string, number>();
  #lastFailureMs = Number.NEGATIVE_INFINITY;
  #afterId = "";
  #stopped = false;

  constructor(context: Context) {
    this.#context = context;
  }

  /** Does the next few hundred fingerprints, for as long as self-service is on. */
  async step(): Promise<void> {
    const { store, now, log } = this.#context;
    const isRecent = (atMs: number, spanMs: number): boolean => Math.abs(now() - atMs) < spanMs;
    if (isRecent(this.#lastFailureMs, SETBACK_MS) || !(await this.#isWanted())) return;
    for (const [id, atMs] of this.#failedAtMs) {
      if (!isRecent(atMs, RETRY_MS)) this.#failedAtMs.delete(id);
    }
    const { missingIds, nextAfterId } = await surveyDigests(store.db, this.#afterId, SURVEY_ROWS);
    for (const id of missingIds.filter((each) => !this.#failedAtMs.has(each))) {
      try {
        await this.#fill(id);
      } catch (error) {
        this.#lastFailureMs = now();
        this.#failedAtMs.set(id, now());
        return log({ type: "task-failed", task: "digests", error });
      }
      await sleep(PAUSE_MS);
      if (!(await this.#isWanted())) return;
    }
    this.#afterId = nextAfterId;
  }

  /** A step under way ends after the digest that it is making. */
  stop(): void {
    this.#stopped = true;
  }

  async #isWanted(): Promise<boolean> {
    return !this.#stopped && (await isSelfServiceOnAnywhere(this.#context.store.db));
  }

  async #fill(id: string): Promise<void> {
    const { store, analyst } = this.#context;
    const parts = await withFingerprint(store, id, async (fingerprint) =>
      sealDigest(store.keys, fingerprint, await analyst.digest(fingerprint.bytes)),
    );
    if (parts) await store.db.transaction().execute((tx) => putDigest(tx, id, parts));
  }
}

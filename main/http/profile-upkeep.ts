import { Mutex } from "async-mutex";
import type { Actor } from "../store/events.ts";
import type { Store } from "../store/open.ts";
import { redrawPortraits, reviewProfiles } from "../store/profile-review.ts";
import { readProfileState } from "../store/profile-state.ts";
import { readSetting, writeSetting } from "../store/settings.ts";
import { isUnderWay, unlessElsewhere } from "./one-verifier.ts";
import { repeat } from "./repeat.ts";
import type { Terminal } from "./terminal.ts";

const LOOK_EVERY_MS = 60_000;
const REVIEW_EVERY_MS = 86_400_000;

const REVIEW = "profile review";

/** Keeps the profiles' weights and index up to date. A chain has one review at a time. */
class ProfileUpkeep {
  readonly turns = new Mutex();
  readonly #terminal: Terminal;
  #reviewing = false;
  #failed = false;

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
  }

  async status(): Promise<{ reviewing: boolean; failed: boolean }> {
    const { store } = this.#terminal;
    const reviewing = this.#reviewing || (await isUnderWay(store, REVIEW));
    const failed = store.cluster
      ? (await readSetting(store.db, "profile-review")) === "failed"
      : this.#failed;
    return { reviewing, failed };
  }

  /**
   * Never rejects. A review that is under way serves a second request too. `begun` is called once
   * every verifier's `status` knows of it.
   */
  async review(actor: Actor, begun = (): void => undefined): Promise<void> {
    if (this.#reviewing) return begun();
    const { store, now, stopping, log } = this.#terminal;
    const failed = (error: unknown): void => log({ type: "task-failed", task: "profiles", error });
    this.#reviewing = true;
    try {
      await unlessElsewhere(store, REVIEW, async () => {
        await this.#noteFailure(false);
        begun();
        // Another verifier may have finished one since this one found it due.
        if (actor === "verifier" && !(await this.#isDue())) return;
        await this.turns.runExclusive(async () => {
          await reviewProfiles(store, { actor, atMs: now() }, stopping);
          await redrawPortraits(store, stopping);
        });
      });
    } catch (error) {
      failed(error);
      await this.#noteFailure(true).catch(failed);
    } finally {
      this.#reviewing = false;
      begun();
    }
  }

  async look(): Promise<void> {
    const { store, stopping } = this.#terminal;
    const { findings } = await readProfileState(store.db);
    const any = await store.db.selectFrom("profiles").select("edition").limit(1).executeTakeFirst();
    if (!any && !findings?.phones) return;
    if (await this.#isDue()) await this.review("verifier");
    else if (!(await isUnderWay(store, REVIEW))) {
      const redraw = (): Promise<void> => redrawPortraits(store, stopping);
      await this.turns.runExclusive(() => unlessElsewhere(store, "portraits", redraw));
    }
  }

  async #isDue(): Promise<boolean> {
    const { store, now } = this.#terminal;
    const { findings } = await readProfileState(store.db);
    // A review from the future means that the clock was set back.
    return !findings || Math.abs(now() - findings.atMs) >= REVIEW_EVERY_MS;
  }

  async #noteFailure(failed: boolean): Promise<void> {
    const { db, cluster } = this.#terminal.store;
    this.#failed = failed;
    if (cluster) await writeSetting(db, "profile-review", failed ? "failed" : "");
  }
}

const upkeeps = new WeakMap<Store, ProfileUpkeep>();

/** A verifier has one, which its timer and all its listeners share. */
export function profileUpkeep(terminal: Terminal): ProfileUpkeep {
  const upkeep = upkeeps.get(terminal.store) ?? new ProfileUpkeep(terminal);
  upkeeps.set(terminal.store, upkeep);
  return upkeep;
}

/** The result stops it. */
export function startProfileUpkeep(terminal: Terminal): () => Promise<void> {
  const upkeep = profileUpkeep(terminal);
  const stopLooking = repeat("profiles", LOOK_EVERY_MS, terminal.log, () => upkeep.look());
  return async () => {
    await stopLooking();
    await upkeep.turns.waitForUnlock();
  };
}

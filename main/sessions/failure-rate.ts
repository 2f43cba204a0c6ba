import { createHmac } from "node:crypto";
import {
  type RateLimiterAbstract,
  RateLimiterMemory,
  RateLimiterPostgres,
  type RateLimiterRes,
} from "rate-limiter-flexible";
import type { Store } from "../store/open.ts";

export interface Rate {
  readonly failures: number;
  readonly windowSeconds: number;
}

/** On PostgreSQL, all verifiers' counts of one name are one count. */
export interface Sharing {
  readonly store: Store;
  readonly name: string;
  /** Any verifier may clear a key, so this one's own count means nothing. */
  readonly clearable?: true;
}

/** Counts failures by key, in a window that opens with the first. What succeeds is not limited. */
export class FailureRate {
  /** Once a key has failed too often here alone, its flood costs the database nothing. */
  readonly #here: RateLimiterMemory;
  readonly #shared: RateLimiterAbstract | null = null;
  readonly #failures: number;
  readonly #clearable: boolean = false;
  readonly #disguise: (key: string) => string = (key) => key;

  constructor({ failures, windowSeconds }: Rate, sharing?: Sharing) {
    const rate = { points: failures, duration: windowSeconds };
    this.#here = new RateLimiterMemory(rate);
    this.#failures = failures;
    const pool = sharing?.store.cluster?.pool;
    if (!pool) return;
    this.#clearable = sharing.clearable ?? false;
    this.#shared = new RateLimiterPostgres({
      ...rate,
      storeClient: pool,
      storeType: "pool",
      tableName: "rate_limits",
      tableCreated: true,
      clearExpiredByTimeout: false,
      keyPrefix: sharing.name,
    });
    // A key may be a customer's name or address.
    const secret = sharing.store.keys.guesses;
    this.#disguise = (key) => createHmac("sha256", secret).update(key).digest("base64url");
  }

  /** 0 while the key has failures left. */
  async waitMs(key: string): Promise<number> {
    const wait = (state: RateLimiterRes | null | undefined): number =>
      state && state.consumedPoints >= this.#failures ? Math.max(0, state.msBeforeNext) : 0;
    const here = this.#clearable ? 0 : wait(await this.#here.get(key));
    return here || wait(await this.#shared?.get(this.#disguise(key)));
  }

  /** Resolves to 0, or to the time to wait if this failure is one too many. */
  async count(key: string): Promise<number> {
    const wait = (state: RateLimiterRes | undefined): number =>
      state && state.consumedPoints > this.#failures ? Math.max(1, state.msBeforeNext) : 0;
    const here = this.#clearable ? 0 : wait(await this.#here.penalty(key));
    return here || wait(await this.#shared?.penalty(this.#disguise(key)));
  }

  /** For an attempt that was counted beforehand, and then succeeded. */
  async takeBack(key: string): Promise<void> {
    if (await this.#here.get(key)) await this.#here.reward(key);
    const disguised = this.#disguise(key);
    if (await this.#shared?.get(disguised)) await this.#shared?.reward(disguised);
  }

  async clear(key: string): Promise<void> {
    await this.#here.delete(key);
    await this.#shared?.delete(this.#disguise(key));
  }
}

/** The limiter counts by the machine's clock, never by the verifier's `now`. */
export async function forgetEndedWindows({ db, cluster }: Store): Promise<void> {
  if (cluster) await db.deleteFrom("rate_limits").where("expire", "<", Date.now()).execute();
}

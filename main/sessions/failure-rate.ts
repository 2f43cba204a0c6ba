import { RateLimiterMemory } from "rate-limiter-flexible";

export interface Rate {
  readonly failures: number;
  readonly windowSeconds: number;
}

/** Counts failures by key, in a window that opens with the first. What succeeds is not limited. */
export class FailureRate {
  readonly #limiter: RateLimiterMemory;
  readonly #failures: number;

  constructor({ failures, windowSeconds }: Rate) {
    this.#limiter = new RateLimiterMemory({ points: failures, duration: windowSeconds });
    this.#failures = failures;
  }

  /** 0 while the key has failures left. */
  async waitMs(key: string): Promise<number> {
    const state = await this.#limiter.get(key);
    return state && state.consumedPoints >= this.#failures ? Math.max(0, state.msBeforeNext) : 0;
  }

  /** Resolves to 0, or to the time to wait if this failure is one too many. */
  async count(key: string): Promise<number> {
    const { consumedPoints, msBeforeNext } = await this.#limiter.penalty(key);
    return consumedPoints > this.#failures ? Math.max(1, msBeforeNext) : 0;
  }

  /** For an attempt that was counted beforehand, and then succeeded. */
  async takeBack(key: string): Promise<void> {
    if (await this.#limiter.get(key)) await this.#limiter.reward(key);
  }

  async clear(key: string): Promise<void> {
    await this.#limiter.delete(key);
  }
}

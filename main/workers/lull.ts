import { setTimeout as sleep } from "node:timers/promises";

/** Longer than the gaps between one photo's jobs, and than the write and the reply that follow. */
const QUIET_MS = 100;
const POLL_MS = 20;

/** Finds moments in which no customer is waiting for the workers. */
export class Lull {
  #running = 0;
  #lastEndMs = Number.NEGATIVE_INFINITY;

  /** Marks `work` as something that a customer waits for. */
  during<T>(work: Promise<T>): Promise<T> {
    this.#running++;
    return work.finally(() => {
      this.#running--;
      this.#lastEndMs = performance.now();
    });
  }

  /** Resolves in the next lull, or sooner once `overdue` says that waiting costs too much. */
  async next(overdue: () => boolean): Promise<void> {
    do await sleep(POLL_MS);
    while ((this.#running > 0 || performance.now() - this.#lastEndMs < QUIET_MS) && !overdue());
  }
}

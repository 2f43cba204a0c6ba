import { EventEmitter } from "node:events";

export type Topic = `${"session" | "lane" | "readers" | "sign-in"}:${string}`;

/** Wakes long polls. */
export class Changes {
  readonly #emitter = new EventEmitter().setMaxListeners(0);

  announce(topic: Topic): void {
    this.#emitter.emit(topic);
  }

  /** Reads until the version differs from `after` or `signal` aborts, and returns the last read. */
  async poll<T extends { readonly version: number } | null>(
    topic: Topic,
    read: () => Promise<T>,
    after: number | undefined,
    signal: AbortSignal,
  ): Promise<T> {
    let woken = Promise.withResolvers<void>();
    const wake = (): void => woken.resolve();
    // Listening starts before the first read, so that no change falls between the two.
    this.#emitter.on(topic, wake);
    signal.addEventListener("abort", wake);
    try {
      for (;;) {
        const current = await read();
        if (current === null || current.version !== after || signal.aborted) return current;
        await woken.promise;
        woken = Promise.withResolvers<void>();
      }
    } finally {
      this.#emitter.off(topic, wake);
      signal.removeEventListener("abort", wake);
    }
  }
}

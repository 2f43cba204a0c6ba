import { EventEmitter } from "node:events";
import { notify } from "../store/postgres/notices.ts";
import type { Db } from "../store/schema.ts";
import { shopKey } from "../store/shop-scope.ts";
import type { Context } from "./context.ts";

export type Topic = `${"session" | "lane" | "readers" | "sign-in"}:${string}`;

/** Wakes long polls: on PostgreSQL, those of every verifier. A topic belongs to the current shop. */
export class Changes {
  readonly #emitter = new EventEmitter().setMaxListeners(0);
  readonly #context: Pick<Context, "store" | "log"> | undefined;

  constructor(context?: Pick<Context, "store" | "log">) {
    this.#context = context;
  }

  /** Begins to hear the other verifiers. The result stops it. */
  async listen(): Promise<() => void> {
    const stop = await this.#context?.store.cluster?.link.listen((notice) => {
      for (const name of notice === null ? this.#emitter.eventNames() : [notice])
        this.#emitter.emit(name);
    });
    return () => stop?.();
  }

  /** A notice that is lost delays another verifier's poll until that looks again by itself. */
  announce(topic: Topic): void {
    this.#emitter.emit(shopKey(topic));
    if (!this.#context?.store.cluster) return;
    const { store, log } = this.#context;
    this.announceOnCommit(store.db, topic).catch((error: unknown) =>
      log({ type: "task-failed", task: "notices", error }),
    );
  }

  /** PostgreSQL only. It is heard even if this verifier dies right after the commit. */
  async announceOnCommit(tx: Db, topic: Topic): Promise<void> {
    const cluster = this.#context?.store.cluster;
    if (cluster) await notify(tx, cluster, shopKey(topic));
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
    const name = shopKey(topic);
    this.#emitter.on(name, wake);
    signal.addEventListener("abort", wake);
    try {
      for (;;) {
        const current = await read();
        if (current === null || current.version !== after || signal.aborted) return current;
        await woken.promise;
        woken = Promise.withResolvers<void>();
      }
    } finally {
      this.#emitter.off(name, wake);
      signal.removeEventListener("abort", wake);
    }
  }
}

import { Mutex } from "async-mutex";

/** Runs tasks with the same key one after another, in the order in which they came. */
export class KeyedLock {
  readonly #locks = new Map<string, { readonly mutex: Mutex; tasks: number }>();

  /** Whether a task runs or waits in this process. */
  isBusy(key: string): boolean {
    return this.#locks.has(key);
  }

  async run<T>(key: string, task: () => Promise<T>): Promise<T> {
    const lock = this.#locks.get(key) ?? { mutex: new Mutex(), tasks: 0 };
    this.#locks.set(key, lock);
    lock.tasks++;
    try {
      return await lock.mutex.runExclusive(task);
    } finally {
      if (--lock.tasks === 0) this.#locks.delete(key);
    }
  }
}

import type { Store } from "../store/open.ts";
import type { Link } from "../store/postgres/link.ts";
import { KeyedLock } from "./keyed-lock.ts";

/** On PostgreSQL, tasks with the same key also take turns with those of other verifiers, in any shop. */
export class SharedLock extends KeyedLock {
  readonly #link: Link | undefined;
  readonly #purpose: string;

  constructor({ cluster }: Store, purpose: string) {
    super();
    this.#link = cluster?.link;
    this.#purpose = purpose;
  }

  nameOf(key: string): string {
    return `${this.#purpose} ${key}`;
  }

  override run<T>(key: string, task: () => Promise<T>): Promise<T> {
    const link = this.#link;
    return super.run(key, link ? () => link.withLock(this.nameOf(key), task) : task);
  }

  /** Takes a turn in this process alone, and so needs no database. */
  runHere<T>(key: string, task: () => Promise<T>): Promise<T> {
    return super.run(key, task);
  }
}

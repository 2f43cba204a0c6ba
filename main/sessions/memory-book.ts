import { hashToken } from "../store/hashing.ts";
import { findSession } from "../store/sessions.ts";
import type { Book, BookWrite, Entry, Whereabouts } from "./book.ts";
import type { Changes } from "./changes.ts";
import type { Context } from "./context.ts";
import { Lanes } from "./lanes.ts";
import { dueInput, type SessionInput } from "./machine.ts";
import { phoneToken } from "./phone-token.ts";
import type { SessionRecord } from "./record.ts";

const NO_WRITE: BookWrite = async () => undefined;

function here({ session }: Entry): Whereabouts {
  return { id: session.id, elsewhere: false, visit: (task) => task() };
}

/** A lone verifier's open sessions. Their workspaces never reach the disk. */
export class MemoryBook implements Book {
  readonly lanes: Lanes;
  readonly #context: Context;
  readonly #changes: Changes;
  /** In the order in which they started. */
  readonly #open = new Map<string, Entry>();
  /** The open sessions' ids, by the hash of their phone token. */
  readonly #links = new Map<string, string>();

  constructor(context: Context, changes: Changes) {
    this.#context = context;
    this.#changes = changes;
    this.lanes = new Lanes(changes, context.now());
  }

  async peek(id: string): Promise<{ session: SessionRecord; due: boolean } | null> {
    const entry = this.#open.get(id);
    if (entry) return { session: entry.session, due: this.due(entry) !== null };
    const session = await findSession<SessionRecord>(this.#context.store.db, id);
    return session && { session, due: false };
  }

  findLink(token: string): string | null {
    return this.#links.get(hashToken(token)) ?? null;
  }

  queue(lane: string): SessionRecord[] {
    return [...this.#open.values()]
      .map((entry) => entry.session)
      .filter((session) => session.lane === lane);
  }

  ofAccount(account: string): Whereabouts[] {
    return [...this.#open.values()].filter(({ session }) => session.account === account).map(here);
  }

  toTick(): Whereabouts[] {
    return [...this.#open.values()].filter((entry) => this.due(entry)).map(here);
  }

  sweep(): Entry[] {
    return [];
  }

  take(id: string): Entry | null {
    return this.#open.get(id) ?? null;
  }

  due({ session, workspace }: Entry): SessionInput | null {
    if (workspace.verdictLost) return { type: "expired", reason: "write-failed" };
    return dueInput(session, this.#context.now());
  }

  recall(): void {}

  putBack(): void {}

  prepareStart(): BookWrite {
    return NO_WRITE;
  }

  prepareStep(): BookWrite {
    return NO_WRITE;
  }

  committed(entry: Entry): void {
    const { id, lane, endedAtMs } = entry.session;
    const link = hashToken(phoneToken(this.#context.store.keys, id));
    if (endedAtMs === null) {
      this.#open.set(id, entry);
      this.#links.set(link, id);
    } else {
      this.#open.delete(id);
      this.#links.delete(link);
      this.lanes.showResult(lane, endedAtMs);
    }
    this.#changes.announce(`session:${id}`);
    this.lanes.changed(lane);
  }
}

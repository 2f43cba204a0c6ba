import type { Db } from "../store/schema.ts";
import type { Awaitable, LaneBoard } from "./lane-board.ts";
import type { SessionInput } from "./machine.ts";
import type { SessionRecord } from "./record.ts";
import type { Workspace } from "./workspace.ts";

export interface Entry {
  session: SessionRecord;
  workspace: Workspace;
}

/** What a book adds to the transaction that starts or changes a session. */
export type BookWrite = (tx: Db) => Promise<void>;

/** Runs a task in the shop of a session, which need not be the caller's. */
export interface Whereabouts {
  readonly id: string;
  readonly elsewhere: boolean;
  visit<T>(task: () => Promise<T>): Promise<T>;
}

/** Where the open sessions are kept: in a lone verifier's memory, or in the database for all. */
export interface Book {
  readonly lanes: LaneBoard;
  /** The session as it is stored, open or ended, and whether an input is due. It takes no lock. */
  peek(id: string): Awaitable<{ session: SessionRecord; due: boolean } | null>;
  findLink(token: string): Awaitable<string | null>;
  /** Oldest first, as is `ofAccount`. */
  queue(lane: string): Awaitable<SessionRecord[]>;
  ofAccount(account: string): Awaitable<Whereabouts[]>;
  /** Includes every session to which an input is due. */
  toTick(): Awaitable<Whereabouts[]>;
  /** Gives up the workspaces of sessions that have ended at another verifier. */
  sweep(): Awaitable<Entry[]>;

  // These need the account's lock.

  /** Null unless the session is open. */
  take(id: string): Awaitable<Entry | null>;
  due(entry: Entry): SessionInput | null;
  /** Brings what the session's photos gave into its workspace. */
  recall(entry: Entry): Awaitable<void>;
  /** Keeps what was noted in the workspace outside a step. */
  putBack(entry: Entry): Awaitable<void>;
  prepareStart(entry: Entry): Awaitable<BookWrite>;
  /** `after` is what the step will make of `before`. */
  prepareStep(before: Entry, after: Entry, input: SessionInput): Awaitable<BookWrite>;
  /** After the commit of a start or a step. */
  committed(entry: Entry): void;
}

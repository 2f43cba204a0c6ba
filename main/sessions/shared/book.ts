import { hashToken } from "../../store/hashing.ts";
import {
  addWorkspace,
  findDue,
  findOpenLinkId,
  findOpenOfAccount,
  readQueue,
  readWorkspace,
  replaceWorkspace,
  type SessionPlace,
  type WorkspaceState,
  whichAreOpen,
} from "../../store/postgres/workspaces.ts";
import { seal, unseal } from "../../store/sealing.ts";
import { findSession } from "../../store/sessions.ts";
import { currentShop, inShop } from "../../store/shop-scope.ts";
import type { Book, BookWrite, Entry, Whereabouts } from "../book.ts";
import type { Changes } from "../changes.ts";
import type { Context } from "../context.ts";
import { RESULT_MS } from "../limits.ts";
import { dueInput, type SessionInput } from "../machine.ts";
import type { SessionRecord } from "../record.ts";
import { emptyWorkspace } from "../workspace.ts";
import { type Evidence, loadEvidence, NO_EVIDENCE, storeEvidence } from "./evidence.ts";
import { SharedLanes } from "./lanes.ts";
import { applyNotes, type Notes, notesOf } from "./notes.ts";

export interface BookLocks {
  /** The number of the advisory lock that is held while a session's photo is analysed. */
  analysisLock(id: string): string;
  isAccountBusy(account: string): boolean;
}

/** This verifier's copy. It saves reading megabytes again, and is never trusted unread. */
interface Copy {
  readonly entry: Entry;
  /** As the database has them. */
  notes: string | null;
  abandoned: boolean;
  damaged?: boolean;
}

function whereabouts({ shop, id }: SessionPlace): Whereabouts {
  return { id, elsewhere: shop !== currentShop(), visit: (task) => inShop(shop, task) };
}

/** The open sessions of all verifiers, with their workspaces sealed in PostgreSQL. */
export class SharedBook implements Book {
  readonly lanes: SharedLanes;
  readonly #context: Context;
  readonly #changes: Changes;
  readonly #locks: BookLocks;
  readonly #copies = new Map<string, Copy>();

  constructor(context: Context, changes: Changes, locks: BookLocks) {
    this.#context = context;
    this.#changes = changes;
    this.#locks = locks;
    this.lanes = new SharedLanes(context, changes);
  }

  async peek(id: string): Promise<{ session: SessionRecord; due: boolean } | null> {
    const { store, now } = this.#context;
    const session = await findSession<SessionRecord>(store.db, id);
    return session && { session, due: dueInput(session, now()) !== null };
  }

  findLink(token: string): Promise<string | null> {
    return findOpenLinkId(this.#context.store.db, hashToken(token));
  }

  async queue(lane: string): Promise<SessionRecord[]> {
    const records = await readQueue(this.#context.store.db, lane);
    return records.map((record) => JSON.parse(record) as SessionRecord);
  }

  async ofAccount(account: string): Promise<Whereabouts[]> {
    return (await findOpenOfAccount(this.#context.store.db, account)).map(whereabouts);
  }

  async toTick(): Promise<Whereabouts[]> {
    return (await findDue(this.#context.store.db, this.#context.now())).map(whereabouts);
  }

  async sweep(): Promise<Entry[]> {
    const ids = [...this.#copies.keys()];
    if (ids.length === 0) return [];
    const open = await whichAreOpen(this.#context.store.db, ids);
    return ids.flatMap((id) => {
      const entry = this.#copies.get(id)?.entry;
      // A task that has just ended the session here still needs the workspace.
      if (!entry || open.has(id) || this.#locks.isAccountBusy(entry.session.account)) return [];
      this.#copies.delete(id);
      return [entry];
    });
  }

  async take(id: string): Promise<Entry | null> {
    const row = await readWorkspace(this.#context.store.db, id);
    if (!row) return null;
    const session = JSON.parse(row.record) as SessionRecord;
    const copy = this.#copyOf({ session, workspace: emptyWorkspace() });
    const notes = await this.#unseal(`notes ${id}`, row.notes).catch(() => null);
    const seen = copy.notes === null ? null : (JSON.parse(copy.notes) as Notes);
    if (notes !== null) applyNotes(copy.entry.workspace, JSON.parse(notes) as Notes, seen);
    copy.entry.session = session;
    Object.assign(copy, { notes, abandoned: row.abandoned, damaged: notes === null });
    return copy.entry;
  }

  due({ session }: Entry): SessionInput | null {
    const copy = this.#copies.get(session.id);
    // It could never go on, and would hold its lane and its account for good.
    if (copy?.damaged) return { type: "expired", reason: "write-failed" };
    const due = dueInput(session, this.#context.now());
    const lost = session.analysing && copy?.abandoned;
    return due ?? (lost ? { type: "photo-lost" } : null);
  }

  async recall(entry: Entry): Promise<void> {
    const { store } = this.#context;
    const { id } = entry.session;
    const sealed = (await readWorkspace(store.db, id))?.evidence;
    const text = sealed && (await this.#unseal(`evidence ${id}`, sealed));
    await loadEvidence(store, entry, text ? (JSON.parse(text) as Evidence) : NO_EVIDENCE);
  }

  async putBack(entry: Entry): Promise<void> {
    const { id, version } = entry.session;
    const copy = this.#copies.get(id);
    const notes = JSON.stringify(notesOf(entry.workspace));
    if (copy?.entry !== entry || copy.notes === notes) return;
    await replaceWorkspace(this.#context.store.db, id, version, await this.#stateOf(entry));
    copy.notes = notes;
  }

  async prepareStart(entry: Entry): Promise<BookWrite> {
    const state = await this.#stateOf(entry);
    return async (tx) => {
      await addWorkspace(tx, entry.session, state);
      await this.lanes.changeIn(tx, entry.session.lane);
    };
  }

  async prepareStep(before: Entry, after: Entry, input: SessionInput): Promise<BookWrite> {
    const { id, lane, endedAtMs } = after.session;
    const state = endedAtMs === null ? await this.#stateOf(after) : null;
    const evidence = state && input.type === "photo-judged" && (await this.#keepEvidence(after));
    const result = endedAtMs === null ? {} : { result_until_ms: Math.ceil(endedAtMs + RESULT_MS) };
    const { version } = before.session;
    return async (tx) => {
      await replaceWorkspace(tx, id, version, evidence ? { ...state, evidence } : state);
      await this.#changes.announceOnCommit(tx, `session:${id}`);
      await this.lanes.changeIn(tx, lane, result);
    };
  }

  committed(entry: Entry): void {
    if (entry.session.endedAtMs !== null) return void this.#copies.delete(entry.session.id);
    const copy = this.#copyOf(entry);
    copy.notes = JSON.stringify(notesOf(entry.workspace));
    copy.abandoned &&= entry.session.analysing;
  }

  /** `fresh` becomes the copy if there is none. */
  #copyOf(fresh: Entry): Copy {
    const { id } = fresh.session;
    const copy = this.#copies.get(id) ?? { entry: fresh, notes: null, abandoned: false };
    this.#copies.set(id, copy);
    return copy;
  }

  async #keepEvidence(entry: Entry): Promise<Buffer> {
    const evidence = await storeEvidence(this.#context.store, entry);
    return this.#seal(`evidence ${entry.session.id}`, evidence);
  }

  async #stateOf({ session, workspace }: Entry): Promise<WorkspaceState> {
    const { id, version, deadlineMs, challenge, analysing } = session;
    return {
      version,
      due_at_ms: Math.ceil(Math.min(deadlineMs, challenge?.expiresAtMs ?? deadlineMs)),
      analysis_lock: analysing ? this.#locks.analysisLock(id) : null,
      notes: await this.#seal(`notes ${id}`, notesOf(workspace)),
    };
  }

  #seal(place: string, value: Notes | Evidence): Promise<Buffer> {
    return seal(this.#context.store.keys.workspaces, place, Buffer.from(JSON.stringify(value)));
  }

  async #unseal(place: string, sealed: Buffer): Promise<string> {
    return Buffer.from(await unseal(this.#context.store.keys.workspaces, place, sealed)).toString();
  }
}

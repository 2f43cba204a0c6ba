import { isFinal } from "../contract/session.ts";
import type { Actor } from "../store/events.ts";
import type { KeyDigest } from "../store/idempotency-keys.ts";
import { numberFor } from "../store/postgres/lock-number.ts";
import { findOpenSessions, findSession } from "../store/sessions.ts";
import type { Book, Entry } from "./book.ts";
import { challengesAfter, drawChallenge } from "./challenges.ts";
import { Changes } from "./changes.ts";
import type { Context } from "./context.ts";
import { FailureRate } from "./failure-rate.ts";
import { Intake } from "./intake.ts";
import type { KeyedLock } from "./keyed-lock.ts";
import type { Awaitable, LaneBoard } from "./lane-board.ts";
import { REFUSED_UPLOADS_PER_SESSION, REJECTIONS_PER_ACCOUNT } from "./limits.ts";
import type { SessionInput } from "./machine.ts";
import { MemoryBook } from "./memory-book.ts";
import { PixelBudget } from "./pixel-budget.ts";
import type { SessionRecord } from "./record.ts";
import { mayRefine, refineFingerprint } from "./refinement.ts";
import { ok, type Result, refuse } from "./refusal.ts";
import { SharedBook } from "./shared/book.ts";
import { SharedLock } from "./shared-lock.ts";
import { takeStep, writeStart } from "./step.ts";
import { keepEnding } from "./trial.ts";
import { emptyWorkspace, releaseFingerprints, type Workspace } from "./workspace.ts";

/** A session as it stood when its lock was taken. */
export interface LockedSession extends Readonly<Entry> {
  apply(input: SessionInput, actor: Actor): Promise<Result<SessionRecord>>;
  /** Comes before any use of the workspace's residuals and fingerprints, which another verifier may have made. */
  recall(): Promise<void>;
}

/** An account on which, for now, only the holder can start or change a session. */
export interface LockedAccount {
  /** Its open sessions in all shops, oldest first. */
  readonly open: readonly LockedSession[];
  add(entry: Entry, actor: Actor, idempotency?: KeyDigest): Promise<void>;
}

/** Knows the open sessions, and is the only way to change one. */
export class Registry {
  readonly context: Context;
  readonly changes: Changes;
  readonly lanes: LaneBoard;
  /** By session id. One photo is analysed at a time, without holding up a cancel. */
  readonly photoTurns: SharedLock;
  /** By the hash of an idempotency key, so that a repeat waits for the first request. */
  readonly keyTurns: KeyedLock;
  /** For self-service: one start on each lane at a time, and one new account at a time. */
  readonly selfServiceTurns: KeyedLock;
  readonly intake: Intake = new Intake();
  readonly pixels: PixelBudget = new PixelBudget();
  /** By session id. */
  readonly refusedUploads: FailureRate;
  /** By account, since its last approval. */
  readonly rejections: FailureRate;
  /** By account, so that two sessions cannot both create an account or set its PIN. */
  readonly #locks: KeyedLock;
  readonly #book: Book;
  /** Each with its account. */
  readonly #refinements = new Map<Promise<void>, string>();

  constructor(context: Context) {
    const { store } = context;
    const { cluster } = store;
    this.context = context;
    this.changes = new Changes(context);
    this.photoTurns = new SharedLock(store, "photo");
    this.keyTurns = new SharedLock(store, "idempotency key");
    this.selfServiceTurns = new SharedLock(store, "self-service");
    this.#locks = new SharedLock(store, "account");
    this.refusedUploads = new FailureRate(REFUSED_UPLOADS_PER_SESSION, { store, name: "uploads" });
    this.rejections = new FailureRate(REJECTIONS_PER_ACCOUNT, {
      store,
      name: "rejections",
      clearable: true,
    });
    this.#book = cluster
      ? new SharedBook(context, this.changes, {
          analysisLock: (id) => numberFor(cluster.schema, this.photoTurns.nameOf(id)),
          isAccountBusy: (account) => this.#locks.isBusy(account),
        })
      : new MemoryBook(context, this.changes);
    this.lanes = this.#book.lanes;
  }

  /** The session as it is now. */
  async find(id: string): Promise<SessionRecord | null> {
    const found = await this.#book.peek(id);
    if (!found?.due) return found?.session ?? null;
    const caughtUp = await this.withLock(id, async ({ session }) => ok(session));
    return caughtUp.ok ? caughtUp.value : null;
  }

  /** The id of the open session with this phone token. It costs SQLite nothing. */
  findOpenLink(token: string): Awaitable<string | null> {
    return this.#book.findLink(token);
  }

  /** The lane's open sessions, oldest first. */
  queue(lane: string): Awaitable<SessionRecord[]> {
    return this.#book.queue(lane);
  }

  /** Runs `task` while nothing else can change the session. */
  async withLock<T>(
    id: string,
    task: (locked: LockedSession) => Promise<Result<T>>,
  ): Promise<Result<T>> {
    const found = await this.#book.peek(id);
    if (!found) return refuse("unknown-session");
    return this.#locks.run(found.session.account, async () => {
      const entry = (await this.#take(id)) ?? (await this.#ended(id));
      if (!entry) return refuse("unknown-session");
      const result = await task(this.#locked(entry)).catch(async (error: unknown) => {
        // What the task has spent, such as a move, stays spent if that can be written.
        await Promise.allSettled([this.#book.putBack(entry)]);
        throw error;
      });
      await this.#book.putBack(entry);
      return result;
    });
  }

  /** Runs `task` while nothing else can start or change a session on the account. */
  withAccount<T>(account: string, task: (locked: LockedAccount) => Promise<T>): Promise<T> {
    return this.#locks.run(account, async () => {
      const open: LockedSession[] = [];
      for (const { id, elsewhere, visit } of await this.#book.ofAccount(account)) {
        const entry = await visit(() => this.#take(id));
        if (!entry || isFinal(entry.session.state)) continue;
        const locked = this.#locked(entry);
        // Another shop's log knows none of this shop's staff.
        const apply: LockedSession["apply"] = (input, actor) =>
          visit(() => locked.apply(input, elsewhere ? "verifier" : actor));
        open.push({ ...locked, apply, recall: () => visit(locked.recall) });
      }
      return task({ open, add: (...start) => this.#add(...start) });
    });
  }

  /** Ends the sessions and replaces the challenges whose time is up. */
  async tick(): Promise<void> {
    await this.lanes.tick(this.context.now());
    for (const { session, workspace } of await this.#book.sweep())
      void this.#releaseMemory(session.id, workspace);
    const errors: unknown[] = [];
    for (const { id, visit } of await this.#book.toTick()) {
      const catchUp = visit(() => this.withLock(id, async () => ok(null)));
      await catchUp.catch((error: unknown) => errors.push(error));
    }
    if (errors.length > 0) throw errors[0];
  }

  /** For a lone verifier's start or stop: without its workspace, no session can go on. */
  async expireAll(): Promise<void> {
    if (this.context.store.cluster) return;
    for (const session of await findOpenSessions<SessionRecord>(this.context.store.db)) {
      const entry = (await this.#book.take(session.id)) ?? { session, workspace: emptyWorkspace() };
      await this.#locks.run(session.account, () =>
        this.#apply(entry, { type: "expired", reason: "verifier-restarted" }, "verifier"),
      );
    }
  }

  /** Of one account, or of all. */
  async finishRefinements(account?: string): Promise<void> {
    for (const [refinement, of] of [...this.#refinements]) {
      if (account === undefined || of === account) await refinement;
    }
  }

  async #add(entry: Entry, actor: Actor, idempotency?: KeyDigest): Promise<void> {
    const alongside = await this.#book.prepareStart(entry);
    await writeStart(this.context, { session: entry.session, actor, idempotency, alongside });
    this.#book.committed(entry);
  }

  #locked(entry: Entry): LockedSession {
    return {
      ...entry,
      apply: (input, actor) => this.#apply(entry, input, actor),
      recall: async () => this.#book.recall(entry),
    };
  }

  /** The open session, after all that was due. That may have ended it. */
  async #take(id: string): Promise<Entry | null> {
    const entry = await this.#book.take(id);
    if (!entry) return null;
    for (let due = this.#book.due(entry); due; due = this.#book.due(entry)) {
      if (!(await this.#apply(entry, due, "verifier")).ok) break;
    }
    return entry;
  }

  async #ended(id: string): Promise<Entry | null> {
    const session = await findSession<SessionRecord>(this.context.store.db, id);
    return session && isFinal(session.state) ? { session, workspace: emptyWorkspace() } : null;
  }

  /** Memory follows the database, so a write that fails changes nothing. */
  async #apply(entry: Entry, input: SessionInput, actor: Actor): Promise<Result<SessionRecord>> {
    const { session: before, workspace } = entry;
    const { display } = await this.lanes.get(before.lane);
    const taken = await takeStep(this.context, {
      before,
      workspace,
      input,
      actor,
      display,
      alongside: (step) => {
        const noted = { ...workspace, ...challengesAfter(workspace, input, step) };
        return this.#book.prepareStep(entry, { session: step.session, workspace: noted }, input);
      },
    });
    if (!taken) return refuse("wrong-state");
    const { session, issued } = taken;
    entry.session = session;
    Object.assign(workspace, challengesAfter(workspace, input, taken));
    if (issued && workspace.shown) workspace.shown.png = drawChallenge(this.context, issued);
    this.#book.committed(entry);
    if (session.endedAtMs !== null) await this.#retire(entry);
    return ok(session);
  }

  async #retire(entry: Entry): Promise<void> {
    const { log } = this.context;
    const { session, workspace } = entry;
    const { id: sessionId, account, kind, state, reason } = session;
    entry.workspace = emptyWorkspace();
    log({ type: "session-ended", sessionId, state, reason });
    keepEnding(this.context, session);
    if (mayRefine(session)) {
      const refinement = refineFingerprint(this.context, session, workspace);
      this.#refinements.set(refinement, account);
      void refinement.then(() => {
        this.#refinements.delete(refinement);
        return this.#releaseMemory(sessionId, workspace);
      });
    } else void this.#releaseMemory(sessionId, workspace);
    try {
      if (state === "approved") await this.rejections.clear(account);
      if (state === "rejected" && kind === "verify") await this.rejections.count(account);
    } catch (error) {
      log({ type: "task-failed", task: "rate-limits", error });
    }
  }

  /** Takes a turn after the session's photos, since a cancel does not wait for their analysis. */
  #releaseMemory(sessionId: string, workspace: Workspace): Promise<void> {
    return this.photoTurns.runHere(sessionId, async () => {
      for (const residual of workspace.residuals) this.context.analyst.release(residual);
      workspace.residuals = [];
      await releaseFingerprints(workspace);
    });
  }
}

import { isFinal } from "../contract/session.ts";
import type { Actor } from "../store/events.ts";
import { hashToken } from "../store/hashing.ts";
import { addKeyUse, type KeyDigest } from "../store/idempotency-keys.ts";
import { addSession, findOpenSessions, findSession } from "../store/sessions.ts";
import { drawChallenge } from "./challenges.ts";
import { Changes } from "./changes.ts";
import type { Context } from "./context.ts";
import { FailureRate } from "./failure-rate.ts";
import { Intake } from "./intake.ts";
import { KeyedLock } from "./keyed-lock.ts";
import { Lanes } from "./lanes.ts";
import { REFUSED_UPLOADS_PER_SESSION, REJECTIONS_PER_ACCOUNT } from "./limits.ts";
import { dueInput, type SessionInput } from "./machine.ts";
import { phoneToken } from "./phone-token.ts";
import { PixelBudget } from "./pixel-budget.ts";
import type { SessionRecord } from "./record.ts";
import { mayRefine, refineFingerprint } from "./refinement.ts";
import { ok, type Result, refuse } from "./refusal.ts";
import { auditSession, takeStep } from "./step.ts";
import { keepEnding } from "./trial.ts";
import { emptyWorkspace, releaseFingerprints, type Workspace } from "./workspace.ts";

interface Entry {
  session: SessionRecord;
  workspace: Workspace;
}

/** A session as it stood when its lock was taken. */
export interface LockedSession extends Readonly<Entry> {
  apply(input: SessionInput, actor: Actor): Promise<Result<SessionRecord>>;
}

/** An account on which, for now, only the holder can start or change a session. */
export interface LockedAccount {
  /** Its open sessions, oldest first. */
  readonly open: readonly LockedSession[];
  add(entry: Entry, actor: Actor, idempotency?: KeyDigest): Promise<void>;
}

/** Holds the open sessions, and is the only way to change one. */
export class Registry {
  readonly context: Context;
  readonly changes: Changes = new Changes();
  readonly lanes: Lanes;
  /** By session id. One photo is analysed at a time, without holding up a cancel. */
  readonly photoTurns: KeyedLock = new KeyedLock();
  /** By the hash of an idempotency key, so that a repeat waits for the first request. */
  readonly keyTurns: KeyedLock = new KeyedLock();
  /** For self-service: one start on each lane at a time, and one new account in the shop. */
  readonly selfServiceTurns: KeyedLock = new KeyedLock();
  readonly intake: Intake = new Intake();
  readonly pixels: PixelBudget = new PixelBudget();
  /** By session id. */
  readonly refusedUploads: FailureRate = new FailureRate(REFUSED_UPLOADS_PER_SESSION);
  /** By account, since its last approval. */
  readonly rejections: FailureRate = new FailureRate(REJECTIONS_PER_ACCOUNT);
  /** By account, so that two sessions cannot both create an account or set its PIN. */
  readonly #locks = new KeyedLock();
  /** In the order in which they started. */
  readonly #open = new Map<string, Entry>();
  /** The open sessions' ids, by the hash of their phone token. */
  readonly #links = new Map<string, string>();
  /** Each with its account. */
  readonly #refinements = new Map<Promise<void>, string>();

  constructor(context: Context) {
    this.context = context;
    this.lanes = new Lanes(this.changes, context.now());
  }

  async #add({ session, workspace }: Entry, actor: Actor, idempotency?: KeyDigest): Promise<void> {
    const { store, now } = this.context;
    const { id, kind, amountMinor, currency, screening, staff } = session;
    await store.db.transaction().execute(async (tx) => {
      await addSession(tx, session, phoneToken(store.keys, id));
      if (idempotency) await addKeyUse(tx, idempotency, id, now());
      await auditSession(
        tx,
        session,
        {
          type: "session-started",
          kind,
          amountMinor,
          currency,
          ...(screening && { selfService: true }),
          ...(staff && { signInPhone: true }),
        },
        actor,
        now(),
      );
    });
    this.#open.set(id, { session, workspace });
    this.#links.set(hashToken(phoneToken(store.keys, id)), id);
    this.lanes.changed(session.lane);
  }

  /** The session as it is now. */
  async find(id: string): Promise<SessionRecord | null> {
    const entry = this.#open.get(id);
    if (!entry) return findSession<SessionRecord>(this.context.store.db, id);
    if (this.#due(entry)) {
      await this.#locks.run(entry.session.account, () => this.#catchUp(entry));
    }
    return entry.session;
  }

  /** The id of the open session with this phone token. It costs the database nothing. */
  findOpenLink(token: string): string | null {
    return this.#links.get(hashToken(token)) ?? null;
  }

  /** The lane's open sessions, oldest first. */
  queue(lane: string): SessionRecord[] {
    return [...this.#open.values()]
      .map((entry) => entry.session)
      .filter((session) => session.lane === lane);
  }

  /** Runs `task` while nothing else can change the session. */
  async withLock<T>(
    id: string,
    task: (locked: LockedSession) => Promise<Result<T>>,
  ): Promise<Result<T>> {
    const entry = this.#open.get(id) ?? (await this.#ended(id));
    if (!entry) return refuse("unknown-session");
    return this.#locks.run(entry.session.account, async () => {
      await this.#catchUp(entry);
      return task(this.#locked(entry));
    });
  }

  /** Runs `task` while nothing else can start or change a session on the account. */
  withAccount<T>(account: string, task: (locked: LockedAccount) => Promise<T>): Promise<T> {
    const own = (): Entry[] =>
      [...this.#open.values()].filter(({ session }) => session.account === account);
    return this.#locks.run(account, async () => {
      for (const entry of own()) await this.#catchUp(entry);
      return task({
        open: own().map((entry) => this.#locked(entry)),
        add: (entry, actor, idempotency) => this.#add(entry, actor, idempotency),
      });
    });
  }

  /** Ends the sessions and replaces the challenges whose time is up. */
  async tick(): Promise<void> {
    this.lanes.tick(this.context.now());
    for (const id of [...this.#open.keys()]) await this.find(id);
  }

  /** For a start or a stop: without its workspace, no session can go on. */
  async expireAll(): Promise<void> {
    for (const session of await findOpenSessions<SessionRecord>(this.context.store.db)) {
      const entry = this.#open.get(session.id) ?? { session, workspace: emptyWorkspace() };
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

  #locked(entry: Entry): LockedSession {
    return { ...entry, apply: (input, actor) => this.#apply(entry, input, actor) };
  }

  async #ended(id: string): Promise<Entry | null> {
    const session = await findSession<SessionRecord>(this.context.store.db, id);
    return session && isFinal(session.state) ? { session, workspace: emptyWorkspace() } : null;
  }

  #due({ session, workspace }: Entry): SessionInput | null {
    if (workspace.verdictLost) return { type: "expired", reason: "write-failed" };
    return dueInput(session, this.context.now());
  }

  async #catchUp(entry: Entry): Promise<void> {
    const due = this.#due(entry);
    if (due) await this.#apply(entry, due, "verifier");
  }

  /** Memory follows the database, so a write that fails changes nothing. */
  async #apply(entry: Entry, input: SessionInput, actor: Actor): Promise<Result<SessionRecord>> {
    const { session: before, workspace } = entry;
    const { display } = this.lanes.get(before.lane);
    const taken = await takeStep(this.context, { before, workspace, input, actor, display });
    if (!taken) return refuse("wrong-state");
    const { session, issued } = taken;
    entry.session = session;
    if (input.type === "challenge-withdrawn" && workspace.shown) {
      workspace.withdrawn.add(workspace.shown.challenge.payload);
    }
    if (issued) workspace.shown = { challenge: issued, png: drawChallenge(this.context, issued) };
    if (!session.challenge) workspace.shown = null;
    if (session.endedAtMs !== null) this.#retire(entry, session.endedAtMs);
    this.changes.announce(`session:${session.id}`);
    this.lanes.changed(session.lane);
    return ok(session);
  }

  #retire(entry: Entry, endedAtMs: number): void {
    const { session, workspace } = entry;
    const { id: sessionId, state, reason } = session;
    this.#open.delete(sessionId);
    this.#links.delete(hashToken(phoneToken(this.context.store.keys, sessionId)));
    if (state === "approved") void this.rejections.clear(session.account);
    if (state === "rejected" && session.kind === "verify")
      void this.rejections.count(session.account);
    entry.workspace = emptyWorkspace();
    this.lanes.showResult(session.lane, endedAtMs);
    this.context.log({ type: "session-ended", sessionId, state, reason });
    keepEnding(this.context, session);
    if (!mayRefine(session)) {
      void this.#releaseMemory(sessionId, workspace);
      return;
    }
    const refinement = refineFingerprint(this.context, session, workspace);
    this.#refinements.set(refinement, session.account);
    void refinement.then(() => {
      this.#refinements.delete(refinement);
      return this.#releaseMemory(sessionId, workspace);
    });
  }

  /** Takes a turn after the session's photos, since a cancel does not wait for their analysis. */
  #releaseMemory(sessionId: string, workspace: Workspace): Promise<void> {
    return this.photoTurns.run(sessionId, async () => {
      for (const residual of workspace.residuals) this.context.analyst.release(residual);
      workspace.residuals = [];
      await releaseFingerprints(workspace);
    });
  }
}

import { setTimeout as sleep } from "node:timers/promises";
import { Mutex } from "async-mutex";
import pg from "pg";
import { clientConfig } from "./client.ts";
import { numberFor } from "./lock-number.ts";

const HEARTBEAT_MS = 1_000;
/** A verifier that is frozen or cut off loses its locks after this. */
const SILENT_MS = 20_000;
const RETRY_MS = { first: 2, longest: 40 };
/** Longer than it takes a silent holder to lose the lock. */
const LOCK_WAIT_MS = 45_000;

interface Connection {
  readonly client: pg.Client;
  readonly held: Set<string>;
  readonly turns: Mutex;
}

/** A lock that is kept for long. It is lost with the connection. */
export interface Hold {
  isHeld(): boolean;
  release(): Promise<void>;
}

/** Null stands for any notice, after a gap in which some may have been missed. */
export type NoticeListener = (notice: string | null) => void;

/**
 * A verifier's one lasting connection, for its advisory locks and for LISTEN. The server frees the
 * locks however it ends. A task can therefore outlive its lock, and must fence what it writes.
 */
export class Link {
  readonly channel: string;
  readonly #url: string;
  readonly #schema: string;
  readonly #onSilence: (() => void) | undefined;
  readonly #listeners = new Set<NoticeListener>();
  #connection: Promise<Connection> | null = null;
  #heartbeat: NodeJS.Timeout | undefined;
  #closed = false;

  /** `onSilence` is called when the server has neither answered nor hung up. */
  constructor(url: string, schema: string, onSilence?: () => void) {
    this.#onSilence = onSilence;
    this.#url = url;
    this.#schema = schema;
    this.channel = `grainpass_${numberFor(schema, "notices").replace("-", "n")}`;
  }

  /** The result stops it. */
  async listen(listener: NoticeListener): Promise<() => void> {
    this.#listeners.add(listener);
    await this.#connect();
    return () => void this.#listeners.delete(listener);
  }

  /** Null if anyone has it, here or elsewhere. */
  async tryLock(name: string): Promise<Hold | null> {
    const connection = await this.#connect();
    const { held } = connection;
    const number = numberFor(this.#schema, name);
    // The server would give a connection its own lock again.
    if (held.has(number)) return null;
    held.add(number);
    const taken = await this.#ask(connection, "select pg_try_advisory_lock($1) as yes", number);
    if (!taken) {
      held.delete(number);
      return null;
    }
    return {
      isHeld: () => held.has(number),
      release: async () => {
        if (!held.has(number)) return;
        const unlock = "select pg_advisory_unlock($1) as yes";
        await this.#ask(connection, unlock, number).catch(() => undefined);
        held.delete(number);
      },
    };
  }

  /** It tries again and again, since waiting in the server would hold up the other locks. */
  async withLock<T>(name: string, task: () => Promise<T>): Promise<T> {
    const untilMs = performance.now() + LOCK_WAIT_MS;
    for (let waitMs = RETRY_MS.first; ; waitMs = Math.min(RETRY_MS.longest, 2 * waitMs)) {
      const hold = await this.tryLock(name);
      if (hold) return task().finally(hold.release);
      if (performance.now() > untilMs) throw new Error("Another verifier did not give up a lock.");
      await sleep(waitMs);
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#heartbeat);
    const connection = await this.#connection?.catch(() => null);
    await connection?.client.end().catch(() => undefined);
  }

  /** After a failure nobody knows which locks the connection has, so it ends. */
  #ask({ client, turns }: Connection, sql: string, ...values: string[]): Promise<boolean> {
    return turns.runExclusive(async () => {
      try {
        return (await client.query<{ yes: boolean }>(sql, values)).rows[0]?.yes === true;
      } catch (error) {
        if (error instanceof Error && error.message === "Query read timeout") this.#onSilence?.();
        client.emit("error", error);
        throw error;
      }
    });
  }

  #connect(): Promise<Connection> {
    if (this.#closed) return Promise.reject(new Error("The store is closed."));
    this.#heartbeat ??= setInterval(() => void this.#beat(), HEARTBEAT_MS).unref();
    if (this.#connection) return this.#connection;
    const opening = this.#open(() => {
      if (this.#connection === opening) this.#connection = null;
    });
    this.#connection = opening;
    return opening;
  }

  async #beat(): Promise<void> {
    const connection = await this.#connect().catch(() => null);
    if (!connection || connection.turns.isLocked()) return;
    await this.#ask(connection, "select true as yes").catch(() => undefined);
  }

  async #open(forget: () => void): Promise<Connection> {
    const client = new pg.Client({ ...clientConfig(this.#url), query_timeout: SILENT_MS });
    const held = new Set<string>();
    const lost = (): void => {
      held.clear();
      forget();
      client.connection.stream.destroy();
    };
    client.on("error", lost).on("end", lost);
    client.on("notification", ({ payload = "" }) => this.#tell(payload));
    try {
      await client.connect();
      await client.query(`set idle_session_timeout = ${SILENT_MS}; listen ${this.channel}`);
    } catch (error) {
      lost();
      throw error;
    }
    this.#tell(null);
    return { client, held, turns: new Mutex() };
  }

  #tell(notice: string | null): void {
    for (const listener of this.#listeners) listener(notice);
  }
}

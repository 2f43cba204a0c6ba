import { extname } from "node:path";
import { Worker } from "node:worker_threads";
import {
  CompiledQuery,
  type DatabaseConnection,
  type Driver,
  Kysely,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from "kysely";
import type { Db, Schema } from "./schema.ts";
import type { Reply, Request } from "./sqlite-thread.ts";

const ENTRY = new URL(`./sqlite-thread${extname(import.meta.filename)}`, import.meta.url);

/** SQLite blocks its thread while the disk syncs, so it has a thread of its own. */
class ThreadConnection implements DatabaseConnection {
  readonly #thread: Worker;
  readonly #exited: Promise<void>;
  /** The thread answers in order. */
  readonly #waiting: ((reply: Reply) => void)[] = [];

  constructor(path: string) {
    this.#thread = new Worker(ENTRY, { workerData: path });
    this.#thread.on("message", (reply: Reply) => this.#waiting.shift()?.(reply));
    // Nothing handles the thread's `error`: the process ends, and its supervisor starts a new one.
    this.#exited = new Promise((exited) => this.#thread.once("exit", () => exited()));
  }

  async executeQuery<Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> {
    this.#thread.postMessage({ sql, parameters } satisfies Request);
    const reply = await new Promise<Reply>((answered) => this.#waiting.push(answered));
    if (reply.ok) return reply.result as QueryResult<Row>;
    throw Object.assign(new Error(reply.message), { code: reply.code });
  }

  streamQuery(): never {
    throw new Error("This connection cannot stream. Read the rows in pages.");
  }

  close(): Promise<void> {
    this.#thread.postMessage(null satisfies Request);
    return this.#exited;
  }
}

/** Kysely hands the one connection to one query or transaction at a time. */
function threadDriver(path: string): Driver {
  let connection: ThreadConnection | undefined;
  const run =
    (sql: string) =>
    async (held: DatabaseConnection): Promise<void> => {
      await held.executeQuery(CompiledQuery.raw(sql));
    };
  return {
    init: async () => {},
    acquireConnection: async () => (connection ??= new ThreadConnection(path)),
    releaseConnection: async () => {},
    // Takes the write lock at the start. A transaction that reads first would fail at once, without
    // waiting, if a command such as `key create` wrote in between.
    beginTransaction: run("begin immediate"),
    commitTransaction: run("commit"),
    rollbackTransaction: run("rollback"),
    destroy: async () => connection?.close(),
  };
}

/** A file that cannot be opened fails the first query. */
export function connectSqlite(path: string): Db {
  return new Kysely<Schema>({
    dialect: {
      createDriver: () => threadDriver(path),
      createAdapter: () => new SqliteAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (db) => new SqliteIntrospector(db),
    },
  });
}

import { Mutex } from "async-mutex";
import {
  type CompiledQuery,
  type DatabaseConnection,
  type Driver,
  Kysely,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  type QueryResult,
} from "kysely";
import type pg from "pg";
import type { Db, Schema } from "../schema.ts";
import { currentShop } from "../shop-scope.ts";
import { numberFor } from "./lock-number.ts";

export interface DriverOptions {
  readonly pool: pg.Pool;
  readonly schema: string;
  /** The shop outside any `inShop`. With null, a shop's tables then refuse every query. */
  readonly fallbackShop: string | null;
  close(): Promise<void>;
}

/** PostgreSQL's text cannot hold a NUL, and would fail a mere search for one. */
function storable(value: unknown): unknown {
  return typeof value === "string" ? value.replaceAll("\0", "\uFFFD") : value;
}

/** The shop that each of the pool's connections is set to. */
const shopOf = new WeakMap<pg.PoolClient, string>();

/** Takes a connection from the pool only for its first query. */
class ShopConnection implements DatabaseConnection {
  readonly shop: string;
  readonly #pool: pg.Pool;
  #client: pg.PoolClient | undefined;
  /** Its state is unknown, so it serves nobody else. */
  #spoilt = false;
  /** Set while it has the shop's turn in this process. */
  #endTurn: (() => void) | undefined;

  constructor(pool: pg.Pool, shop: string) {
    this.#pool = pool;
    this.shop = shop;
  }

  async executeQuery<Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> {
    const client = this.#client ?? (await this.#connect());
    const { rows, rowCount } = await client.query(sql, parameters.map(storable));
    return { rows: rows ?? [], numAffectedRows: BigInt(rowCount ?? 0) };
  }

  streamQuery(): never {
    throw new Error("This connection cannot stream. Read the rows in pages.");
  }

  /** Gives the server's name for what it did. */
  async control(sql: string, ...parameters: string[]): Promise<string> {
    try {
      const client = this.#client ?? (await this.#connect());
      return (await client.query(sql, parameters)).command;
    } catch (error) {
      this.#spoilt = true;
      throw error;
    }
  }

  /** The turn ends with the transaction, since a connection that is kept may begin another. */
  async begin(turn: Mutex, lock: string): Promise<void> {
    this.#endTurn = await turn.acquire();
    const sql = `begin isolation level read committed; select pg_advisory_xact_lock(${lock})`;
    await this.control(sql).catch(async (error: unknown) => {
      await this.rollBack();
      throw error;
    });
  }

  async commit(): Promise<void> {
    // After an error that was caught, "commit" rolls back and reports success.
    if ((await this.control("commit").finally(this.#endTurn)) !== "COMMIT")
      throw new Error("The transaction had failed, and was rolled back.");
  }

  async rollBack(): Promise<void> {
    // A lost connection rolls back by itself. A second error would hide the first.
    if (this.#client) await this.control("rollback").catch(() => undefined);
    this.#endTurn?.();
  }

  release(): void {
    this.#client?.release(this.#spoilt);
  }

  async #connect(): Promise<pg.PoolClient> {
    const client = await this.#pool.connect();
    this.#client = client;
    if (shopOf.get(client) !== this.shop)
      await this.control("select set_config('grainpass.shop', $1, false)", this.shop);
    shopOf.set(client, this.shop);
    return client;
  }
}

function shopDriver({ pool, schema, fallbackShop, close }: DriverOptions): Driver {
  const turns = new Map<string, Mutex>();
  return {
    init: async () => {},
    acquireConnection: async () => new ShopConnection(pool, currentShop() ?? fallbackShop ?? ""),
    releaseConnection: async (held: ShopConnection) => held.release(),
    // One shop's transactions run one at a time, as on SQLite. That keeps its audit chain in order.
    beginTransaction(held: ShopConnection): Promise<void> {
      // They queue here first, or one shop that is held up would take the whole pool from the rest.
      const turn = turns.get(held.shop) ?? new Mutex();
      turns.set(held.shop, turn);
      return held.begin(turn, numberFor(schema, `shop ${held.shop}`));
    },
    commitTransaction: (held: ShopConnection) => held.commit(),
    rollbackTransaction: (held: ShopConnection) => held.rollBack(),
    destroy: close,
  };
}

export function shopDatabase(options: DriverOptions): Db {
  return new Kysely<Schema>({
    dialect: {
      createDriver: () => shopDriver(options),
      createAdapter: () => new PostgresAdapter(),
      createQueryCompiler: () => new PostgresQueryCompiler(),
      createIntrospector: (db) => new PostgresIntrospector(db),
    },
  });
}

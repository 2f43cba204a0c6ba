import {
  CompiledQuery,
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

class ShopConnection implements DatabaseConnection {
  readonly client: pg.PoolClient;
  shop = "";
  /** Its state is unknown, so it serves nobody else. */
  spoilt = false;

  constructor(client: pg.PoolClient) {
    this.client = client;
  }

  async executeQuery<Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> {
    const { rows, rowCount } = await this.client.query(sql, parameters.map(storable));
    return { rows: rows ?? [], numAffectedRows: BigInt(rowCount ?? 0) };
  }

  streamQuery(): never {
    throw new Error("This connection cannot stream. Read the rows in pages.");
  }

  async control(sql: string, ...parameters: unknown[]): Promise<void> {
    try {
      await this.executeQuery(CompiledQuery.raw(sql, parameters));
    } catch (error) {
      this.spoilt = true;
      throw error;
    }
  }
}

function shopDriver({ pool, schema, fallbackShop, close }: DriverOptions): Driver {
  const connections = new WeakMap<pg.PoolClient, ShopConnection>();
  return {
    init: async () => {},
    async acquireConnection(): Promise<ShopConnection> {
      const shop = currentShop() ?? fallbackShop ?? "";
      const client = await pool.connect();
      const held = connections.get(client) ?? new ShopConnection(client);
      connections.set(client, held);
      if (held.shop === shop) return held;
      try {
        await held.control("select set_config('grainpass.shop', $1, false)", shop);
      } catch (error) {
        client.release(true);
        throw error;
      }
      held.shop = shop;
      return held;
    },
    releaseConnection: async ({ client, spoilt }: ShopConnection) => client.release(spoilt),
    // One shop's transactions run one at a time, as on SQLite. That keeps its audit chain in order.
    beginTransaction: (held: ShopConnection) =>
      held.control(
        "begin isolation level read committed; " +
          `select pg_advisory_xact_lock(${numberFor(schema, `shop ${held.shop}`)})`,
      ),
    async commitTransaction(held: ShopConnection): Promise<void> {
      // After an error that was caught, "commit" rolls back and reports success.
      const { command } = await held.client.query("commit");
      if (command !== "COMMIT") throw new Error("The transaction had failed, and was rolled back.");
    },
    // A lost connection rolls back by itself. A second error would hide the first.
    rollbackTransaction: (held: ShopConnection) => held.control("rollback").catch(() => undefined),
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

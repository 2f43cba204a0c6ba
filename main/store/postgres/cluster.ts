import pg from "pg";
import type { Db } from "../schema.ts";
import { StartupError } from "../startup-error.ts";
import { clientConfig, describeDatabase, prepareSession } from "./client.ts";
import { shopDatabase } from "./driver.ts";
import { Link } from "./link.ts";

/** With its link, a verifier has one more. The server's default allows 100 in all. */
const POOL_SIZE = 8;
/** `idle_session_timeout` came with it. */
const OLDEST_VERSION = 14;

/** What verifiers on one PostgreSQL database have beyond the store. */
export interface Cluster {
  readonly pool: pg.Pool;
  readonly link: Link;
  /** That of the tables. A shop's views are in the same name with `_shop` added. */
  readonly schema: string;
  /** The shop of a command, and of a page that names none. */
  readonly homeShop: string;
}

async function findSchema(url: string): Promise<string> {
  const client = new pg.Client(clientConfig(url)).on("error", () => undefined);
  await client.connect();
  try {
    const { rows } = await client.query<{ version: number; encoding: string }>(
      `select current_setting('server_version_num')::integer / 10000 as version,
        current_setting('server_encoding') as encoding`,
    );
    const [{ version = 0, encoding = "" } = {}] = rows;
    if (version < OLDEST_VERSION)
      throw new Error(`it is PostgreSQL ${version}, and ${OLDEST_VERSION} or later is needed`);
    if (encoding !== "UTF8" && encoding !== "SQL_ASCII")
      throw new Error(`its encoding is ${encoding}, and UTF8 is needed`);
    const schema = await prepareSession(client);
    if (schema === null) throw new Error("its search path names no schema that exists");
    return schema;
  } finally {
    await client.end();
  }
}

export function unusableDatabase(url: string, error: unknown): StartupError {
  const [first] = error instanceof AggregateError ? error.errors : [error];
  const cause = first instanceof Error ? first.message : "no cause was given";
  return new StartupError(
    "unusable-database",
    `Cannot use the database ${describeDatabase(url)}: ${cause}. Check --database.`,
  );
}

/** `db.destroy()` closes the cluster's connections too. */
export async function connectPostgres(
  url: string,
  homeShop: string,
  fallbackShop: string | null,
): Promise<{ db: Db; cluster: Cluster }> {
  const schema = await findSchema(url).catch((error: unknown) => {
    throw unusableDatabase(url, error);
  });
  const pool = new pg.Pool({
    ...clientConfig(url),
    max: POOL_SIZE,
    idleTimeoutMillis: 300_000,
    async onConnect(client): Promise<void> {
      // The next query fails, and reports it.
      client.on("error", () => undefined);
      await prepareSession(client);
    },
  });
  pool.on("error", () => undefined);
  const clients = new Set<pg.PoolClient>();
  pool
    .on("connect", (client) => clients.add(client))
    .on("remove", (client) => clients.delete(client));
  // A machine that has died closes nothing, and TCP would wait a quarter of an hour for it.
  const link = new Link(url, schema, () => {
    for (const client of clients) client.connection.stream.destroy();
  });
  async function close(): Promise<void> {
    await Promise.all([link.close(), pool.end()]);
  }
  const db = shopDatabase({ pool, schema, fallbackShop, close });
  return { db, cluster: { pool, link, schema, homeShop } };
}

import pg from "pg";

const CONNECT_MS = 5_000;
/** A verifier that hangs in a transaction holds up its shop for no longer. */
const STALLED_MS = 20_000;

/** Times and counts are far below 2^53, and the same code reads them from SQLite as numbers. */
const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);
types.setTypeParser(pg.types.builtins.NUMERIC, Number);

export function clientConfig(url: string): pg.ClientConfig {
  return {
    connectionString: url,
    fallback_application_name: "grainpass",
    connectionTimeoutMillis: CONNECT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: CONNECT_MS,
    types,
  };
}

/**
 * Puts the shop's views ahead of the tables, and gives the tables' schema: null if the search path
 * names none that exists. A result is on the disk before anyone hears of it, whatever the server's default.
 */
export async function prepareSession(client: pg.ClientBase): Promise<string | null> {
  const { rows } = await client.query<{ schema: string | null }>(
    `select schema,
      set_config('search_path', quote_ident(schema || '_shop') || ', ' || quote_ident(schema), false),
      set_config('idle_in_transaction_session_timeout', $1, false),
      set_config('jit', 'off', false),
      case when current_setting('synchronous_commit') = 'off'
        then set_config('synchronous_commit', 'on', false) end
    from (select current_schema()::text as schema offset 0) as home`,
    [STALLED_MS],
  );
  return rows[0]?.schema ?? null;
}

/** For messages: without the user and the password. */
export function describeDatabase(url: string): string {
  try {
    const { host, port, database } = new pg.Client(clientConfig(url));
    return `${database} at ${host}:${port}`;
  } catch {
    // Such as when a certificate that the address names is missing.
    return "at the address given";
  }
}

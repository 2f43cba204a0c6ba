import pg from "pg";
import type { PlaceFile } from "../../main/store/place.ts";
import { clientConfig, prepareSession } from "../../main/store/postgres/client.ts";
import { FIRST_SHOP } from "../../main/store/shop-scope.ts";

/** Only ends a hung test. */
const LOCK_WAIT_MS = 30_000;

export function numberPlaceholders(sql: string): string {
  let count = 0;
  return sql.replace(/'[^']*'|\?/g, (found) => (found === "?" ? `$${++count}` : found));
}

/** One statement in SQLite's form, on the views of the folder's shop. */
export async function askShop<Row>(
  { database, shop = FIRST_SHOP }: PlaceFile,
  sql: string,
  values: unknown[],
): Promise<Row[]> {
  const client = new pg.Client({ ...clientConfig(database), lock_timeout: LOCK_WAIT_MS });
  await client.connect();
  try {
    await prepareSession(client);
    await client.query("select set_config('grainpass.shop', $1, false)", [shop]);
    return (await client.query(numberPlaceholders(sql), values)).rows ?? [];
  } finally {
    await client.end();
  }
}

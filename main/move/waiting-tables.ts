import { sql } from "kysely";
import type { Db } from "../store/schema.ts";

// A shop's rows wait in tables of their own, which no verifier reads, until all of them are there.
// A table's name says whose rows it holds, and by a digest exactly which.

const NAME = /^move_([a-z\d-]+)_[\da-f]{16}$/;

export function waitingName(shop: string, digest: string): string {
  return `move_${shop}_${digest.slice(0, 16)}`;
}

export async function listWaiting(
  db: Db,
  schema: string,
): Promise<{ readonly shop: string; readonly name: string }[]> {
  const { rows } = await sql<{ name: string }>`select tablename as name from pg_tables
    where schemaname = ${schema} order by 1`.execute(db);
  return rows.flatMap(({ name }) => {
    const shop = NAME.exec(name)?.[1];
    return shop === undefined ? [] : [{ shop, name }];
  });
}

/** Gives the number of tables that it dropped. */
export async function dropWaiting(
  db: Db,
  schema: string,
  shop: string,
  except: readonly string[] = [],
): Promise<number> {
  const tables = (await listWaiting(db, schema))
    .filter((table) => table.shop === shop && !except.includes(table.name))
    .map(({ name }) => sql.id(schema, name));
  if (tables.length > 0) await sql`drop table ${sql.join(tables)}`.execute(db);
  return tables.length;
}

import { sql } from "kysely";
import type { Db } from "../schema.ts";

// Each table with a `shop_id` has two views in a schema that comes first in the search path. That
// of the table's own name shows the current shop's rows, without the column, so that a query which
// knows nothing of shops cannot reach another's. `all_NAME` is the whole table.

async function shopTables(db: Db, schema: string): Promise<{ name: string; columns: string[] }[]> {
  const { rows } = await sql<{ name: string; columns: string[] }>`
    select relname as name,
      array_agg(attname::text order by attnum) filter (where attname <> 'shop_id') as columns
    from pg_class join pg_attribute on attrelid = pg_class.oid
    where relnamespace = quote_ident(${schema})::regnamespace and relkind = 'r'
      and attnum > 0 and not attisdropped
    group by relname having bool_or(attname = 'shop_id')`.execute(db);
  return rows;
}

export async function createShopViews(tx: Db, schema: string): Promise<void> {
  const views = `${schema}_shop`;
  const statements = (await shopTables(tx, schema)).map(({ name, columns }) => {
    const table = sql.id(schema, name);
    return sql`create view ${sql.id(views, name)} as
        select ${sql.join(columns.map((column) => sql.id(column)))} from ${table}
        where shop_id = current_shop();
      create view ${sql.id(views, `all_${name}`)} as select * from ${table};`;
  });
  await sql`create schema if not exists ${sql.id(views)}; ${sql.join(statements, sql``)}`.execute(
    tx,
  );
}

/** A view would keep a migration from changing its table. */
export async function dropShopViews(tx: Db, schema: string): Promise<void> {
  const views = (await shopTables(tx, schema))
    .flatMap(({ name }) => [name, `all_${name}`])
    .map((name) => sql.id(`${schema}_shop`, name));
  await sql`drop view if exists ${sql.join(views)}`.execute(tx);
}

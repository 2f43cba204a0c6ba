import { sql } from "kysely";
import type { Migration } from "../migrations/migration.ts";
import { requireKnownVersion } from "../migrations.ts";
import type { Db } from "../schema.ts";
import { numberFor } from "./lock-number.ts";
import { AUDIT_PROOF } from "./migrations/audit-proof.ts";
import { COUNTER } from "./migrations/counter.ts";
import { CUSTOMERS } from "./migrations/customers.ts";
import { LIVE_STATE } from "./migrations/live-state.ts";
import { MOVES } from "./migrations/moves.ts";
import { SESSIONS } from "./migrations/sessions.ts";
import { SHOP_CUSTOMERS } from "./migrations/shop-customers.ts";
import { SHOPS } from "./migrations/shops.ts";
import { createShopViews, dropShopViews } from "./shop-views.ts";

/** Add to the end only. A change to a table that SQLite has too needs an entry in both lists. */
export const POSTGRES_MIGRATIONS: readonly Migration[] = [
  SHOPS,
  CUSTOMERS,
  SESSIONS,
  AUDIT_PROOF,
  LIVE_STATE,
  SHOP_CUSTOMERS,
  MOVES,
  COUNTER,
];

/** How many migrations the database has had. */
export async function postgresVersion(db: Db, schema: string): Promise<number> {
  const { rows } = await sql`select from pg_tables
    where schemaname = ${schema} and tablename = 'migrations'`.execute(db);
  if (rows.length === 0) return 0;
  return (await sql`select from ${sql.id(schema, "migrations")}`.execute(db)).rows.length;
}

/** Applies the missing migrations, all or none. Of several at once, one does it and the others wait. */
export async function migratePostgres(
  db: Db,
  schema: string,
  migrations: readonly Migration[] = POSTGRES_MIGRATIONS,
): Promise<void> {
  if ((await postgresVersion(db, schema)) === migrations.length) return;
  await db.transaction().execute(async (tx) => {
    await sql`select pg_advisory_xact_lock(${numberFor(schema, "migrations")})`.execute(tx);
    const version = await postgresVersion(tx, schema);
    if (version === migrations.length) return;
    requireKnownVersion(version, migrations);
    await sql`set local search_path = ${sql.id(schema)}`.execute(tx);
    if (version > 0) await dropShopViews(tx, schema);
    else {
      await sql`create table migrations (
        name text primary key, applied_at timestamptz not null default now())`.execute(tx);
    }
    for (const { name, statements } of migrations.slice(version)) {
      await sql.raw(statements.join(";\n")).execute(tx);
      await sql`insert into migrations (name) values (${name})`.execute(tx);
    }
    await createShopViews(tx, schema);
  });
}

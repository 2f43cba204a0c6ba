import { sql } from "kysely";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { MIGRATIONS, migrate } from "../../main/store/migrations.ts";
import { openStore } from "../../main/store/open.ts";
import type { Db } from "../../main/store/schema.ts";
import { connectSqlite } from "../../main/store/sqlite.ts";
import { emptyFolder, removeFolder } from "../support/data-folder.ts";
import { dropDatabase, newDatabase } from "../support/postgres.ts";
import { lacksPostgres } from "../support/requirements.ts";

/** Each query gives the facts about one database's tables as lines that the other must have too. */
const FACTS = {
  "column, with its type and whether it may be empty": [
    `select t.name || '.' || c.name || ' ' || replace(lower(c.type), 'bigint', 'integer')
      || iif(c."notnull" or c.pk, ' not null', '') as fact
    from sqlite_schema as t, pragma_table_info(t.name) as c where t.type = 'table'`,
    `select table_name || '.' || column_name || ' '
      || replace(replace(data_type, 'bigint', 'integer'), 'bytea', 'blob')
      || case when is_nullable = 'NO' then ' not null' else '' end as fact
    from information_schema.columns where table_schema = any(current_schemas(false))`,
  ],
  "unique key, for the chain or for each shop": [
    `select t.name || ' ' || (select string_agg(name, ',' order by name) from pragma_index_info(i.name)) as fact
    from sqlite_schema as t, pragma_index_list(t.name) as i where t.type = 'table' and i."unique"`,
    `select relname || ' ' || string_agg(attname, ',' order by attname) as fact
    from pg_index join pg_class on oid = indrelid
      join pg_attribute on attrelid = indrelid and attnum = any(indkey)
    where indisunique and attname <> 'shop_id'
      and relnamespace::regnamespace::name = any(current_schemas(false))
    group by relname, indexrelid`,
  ],
  "deletion that takes other rows with it": [
    `select t.name || '.' || k."from" || ' ' || k."table" as fact
    from sqlite_schema as t, pragma_foreign_key_list(t.name) as k where k.on_delete = 'CASCADE'`,
    `select own.relname || '.' || attname || ' ' || other.relname as fact
    from pg_constraint join pg_class as own on own.oid = conrelid
      join pg_class as other on other.oid = confrelid
      join pg_attribute on attrelid = conrelid and attnum = any(conkey)
    where confdeltype = 'c' and connamespace::regnamespace::name = any(current_schemas(false))`,
  ],
};

describe.skipIf(lacksPostgres())("PostgreSQL", () => {
  let folder: string;
  let database: string;
  let sqlite: Db;
  let postgres: Db;

  beforeAll(async () => {
    [folder, database] = [await emptyFolder(), await newDatabase()];
    sqlite = connectSqlite(":memory:");
    await migrate(sqlite, MIGRATIONS);
    postgres = (await openStore(folder, { database })).db;
  });
  afterAll(async () => {
    await Promise.all([sqlite.destroy(), postgres.destroy()]);
    await Promise.all([dropDatabase(database), removeFolder(folder)]);
  });

  async function facts(db: Db, query: string): Promise<string[]> {
    return (await sql.raw<{ fact: string }>(query).execute(db)).rows.map(({ fact }) => fact);
  }

  it.each(Object.entries(FACTS))("has SQLite's every %s", async (_, [ofSqlite, ofPostgres]) => {
    const [wanted, found] = [await facts(sqlite, ofSqlite), await facts(postgres, ofPostgres)];
    expect(wanted.length).toBeGreaterThan(10);
    expect(wanted.filter((fact) => !found.includes(fact))).toEqual([]);
  });

  it("keeps every time in 64 bits, as SQLite does", async () => {
    const types = `select distinct data_type as fact from information_schema.columns
      where table_schema = any(current_schemas(false)) and right(column_name, 3) = '_ms'`;
    expect(await facts(postgres, types)).toEqual(["bigint"]);
  });

  it.each([
    ["a\\u0000 \\\\ud800", "a\\u0000 \\\\ud800"],
    ['"Müller" 🥐', '"Müller" 🥐'],
    ["cut \ud83e", "cut \ufffd"],
    ["\\\udd50\0", "\\\ufffd\ufffd"],
  ])("reads every field of a record that holds %j", async (reference, read) => {
    const record = JSON.stringify({ reference, kind: "verify" });
    const { rows } = await sql`select record ->> 'kind' as kind, record ->> 'reference' as reference
      from (select ${record} as record) as sessions`.execute(postgres);
    expect(rows).toEqual([{ kind: "verify", reference: read }]);
  });
});

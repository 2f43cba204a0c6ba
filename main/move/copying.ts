import { type RawBuilder, sql } from "kysely";
import { POSTGRES_MIGRATIONS } from "../store/postgres/migrations.ts";
import { collectYoungGarbage } from "../workers/garbage.ts";
import type { Chain } from "./chain.ts";
import { type Conversion, conversionsFor } from "./conversion.ts";
import { digestOf, type TableFacts } from "./inventory.ts";
import type { Plan } from "./plan.ts";
import { type Advance, counter, type MoveWatch } from "./progress.ts";
import type { Source } from "./source.ts";
import { batchesOf } from "./tables.ts";
import { dropWaiting, waitingName } from "./waiting-tables.ts";

/** A table whose rows wait in the chain's database, numbered from 1 by `place`. */
export interface Copy extends TableFacts {
  readonly waitsIn: string;
}

export function columnList({ columns }: TableFacts): RawBuilder<unknown> {
  return sql.join(columns.map((column) => sql.id(column)));
}

/** Gives how many rows are there already. A crash of the server empties it, and it is filled again. */
async function prepare({ db, cluster }: Chain, copy: Copy): Promise<number> {
  const table = sql.id(cluster.schema, copy.waitsIn);
  const { rows } = await sql<{ made: boolean }>`select exists (select from pg_tables
    where schemaname = ${cluster.schema} and tablename = ${copy.waitsIn}) as made`.execute(db);
  if (!rows[0]?.made) {
    await sql`create unlogged table ${table} as select 0::bigint as place, ${columnList(copy)}
        from ${sql.id(cluster.schema, copy.name)} with no data;
      alter table ${table} add primary key (place)`.execute(db);
  }
  const last = await sql<{ place: number }>`select max(place) as place from ${table}`.execute(db);
  return last.rows[0]?.place ?? 0;
}

interface Filling {
  readonly copy: Copy;
  readonly from: number;
  readonly conversion: Conversion | undefined;
}

/** Each batch is one statement, so the table itself tells how far an attempt came. */
async function fill(
  source: Source,
  { db, cluster }: Chain,
  { copy, from, conversion }: Filling,
  advance: Advance,
): Promise<void> {
  let place = from;
  for (const batch of batchesOf(source.rowsOf(copy.name, from))) {
    const values: RawBuilder<unknown>[] = [];
    for (const read of batch) {
      const row = (await conversion?.convert(read)) ?? read;
      values.push(sql`(${sql.join([++place, ...copy.columns.map((column) => row[column])])})`);
    }
    // The server may still be finishing the last statement of an attempt that was killed.
    await sql`insert into ${sql.id(cluster.schema, copy.waitsIn)} (place, ${columnList(copy)})
      values ${sql.join(values)} on conflict do nothing`.execute(db);
    collectYoungGarbage();
    advance(copy.name, batch.length);
  }
}

/** Goes on where an earlier attempt stopped, in each table that is still as it was then. */
export async function copyTables(
  source: Source,
  chain: Chain,
  plan: Plan,
  watch: MoveWatch,
): Promise<Copy[]> {
  const conversions = conversionsFor(source, chain.keys, plan);
  const terms = [source.keys.check, chain.keys.check, POSTGRES_MIGRATIONS.length];
  const copies = plan.tables
    .filter(({ rows }) => rows > 0)
    .map((table) => {
      const digest = digestOf(terms, table, conversions[table.name]?.terms);
      return { ...table, waitsIn: waitingName(plan.shop, digest) };
    });
  const wanted = copies.map(({ waitsIn }) => waitsIn);
  if ((await dropWaiting(chain.db, chain.cluster.schema, plan.shop, wanted)) > 0) {
    watch.say(
      "The shop, or the options, have changed since the last attempt. What differs is copied again.",
    );
  }
  const fillings: Filling[] = [];
  for (const copy of copies)
    fillings.push({ copy, from: await prepare(chain, copy), conversion: conversions[copy.name] });
  const earlier = fillings.reduce((sum, { from }) => sum + from, 0);
  if (earlier > 0) watch.say(`Resuming after ${earlier.toLocaleString("en")} rows.`);
  const advance = counter(watch, "Copying", copies);
  for (const { copy, from } of fillings) if (from > 0) advance(copy.name, from);
  for (const filling of fillings) await fill(source, chain, filling, advance);
  return copies;
}

import { sql } from "kysely";
import type { Store } from "../store/open.ts";
import { numberFor } from "../store/postgres/lock-number.ts";

/** Runs `work` unless a verifier of the chain is at work of that name. On SQLite it always runs. */
export async function unlessElsewhere(
  { cluster }: Store,
  name: string,
  work: () => Promise<void>,
): Promise<void> {
  if (!cluster) return work();
  const hold = await cluster.link.tryLock(name);
  if (hold) await work().finally(hold.release);
}

/** Whether a verifier of the chain is at it. False on SQLite. */
export async function isUnderWay({ db, cluster }: Store, name: string): Promise<boolean> {
  if (!cluster) return false;
  const { rows } = await sql`select from pg_locks
    where locktype = 'advisory' and objsubid = 1 and granted
      and database = (select oid from pg_database where datname = current_database())
      and (classid::bigint << 32 | objid::bigint) = ${numberFor(cluster.schema, name)}`.execute(db);
  return rows.length > 0;
}

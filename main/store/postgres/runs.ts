import { randomUUID } from "node:crypto";
import { type RawBuilder, sql } from "kysely";
import type { Cluster } from "./cluster.ts";
import { numberFor } from "./lock-number.ts";

/** Long work of one verifier. Its row names a lock, so that the others can tell if that has died. */
export interface Run {
  /** For the row's `run_lock`. Writing only where that still is this fences the run. */
  readonly lock: string;
  release(): Promise<void>;
}

/** Null unless `claim` has put the lock into the row. */
export async function beginRun(
  { link, schema }: Cluster,
  claim: (lock: string) => Promise<boolean>,
): Promise<Run | null> {
  const name = `run ${randomUUID()}`;
  const [hold, lock] = [await link.tryLock(name), numberFor(schema, name)];
  if (!hold) throw new Error("A new lock was already taken.");
  let claimed = false;
  try {
    claimed = await claim(lock);
  } finally {
    if (!claimed) await hold.release();
  }
  return claimed ? { lock, release: hold.release } : null;
}

export function isUnderWay(column = "run_lock"): RawBuilder<boolean> {
  return sql<boolean>`coalesce(not pg_try_advisory_xact_lock_shared(${sql.ref(column)}), false)`;
}

import { sql } from "kysely";
import type { Store } from "../../store/open.ts";
import { numberFor } from "../../store/postgres/lock-number.ts";
import { shopIdOf } from "./evidence-key.ts";

/** A signer that is frozen or cut off loses its connection, and so the lock, after this. */
const SILENT_MS = 20_000;
/** Compacting a very long log asks the database nothing for a while. */
const HEARTBEAT_MS = 5_000;

/**
 * Runs `work` as the only signer of the current shop's log. False if another is at it. The store
 * that `work` gets has just the connection that holds the lock, so a signer that has lost the lock
 * can write nothing. The shop's tills do not wait for this lock.
 */
export async function trySigningLock(
  store: Store,
  work: (locked: Store) => Promise<void>,
): Promise<boolean> {
  if (!store.cluster) return work(store).then(() => true);
  const lock = numberFor(store.cluster.schema, `signing ${shopIdOf(store)}`);
  return store.db.connection().execute(async (db) => {
    const { rows } = await sql`select set_config('idle_session_timeout', ${SILENT_MS}, false)
      where pg_try_advisory_lock(${lock})`.execute(db);
    if (rows.length === 0) return false;
    const unlock = sql`select pg_advisory_unlock(${lock}), set_config('idle_session_timeout', '0', false)`;
    const beat = (): void => void sql`select`.execute(db).catch(() => undefined);
    const heartbeat = setInterval(beat, HEARTBEAT_MS);
    try {
      await work({ ...store, db });
    } finally {
      clearInterval(heartbeat);
      // A lost connection has given the lock up. A second error would hide the first.
      await unlock.execute(db).catch(() => undefined);
    }
    return true;
  });
}

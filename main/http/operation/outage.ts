import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import type { Store } from "../../store/open.ts";
import { isDatabaseLost } from "../../store/postgres/lost.ts";
import type { VerifierLog } from "../log.ts";

const LOOK_AGAIN_MS = 1_000;

export interface OutageLog {
  readonly log: VerifierLog;
  stop(): void;
}

/** Of all that fails while PostgreSQL is away, the log gets the first cause, and a count at the end. */
export function foldOutages({ db, cluster }: Store, log: VerifierLog): OutageLog {
  let [failures, stopped] = [0, false];
  const isBack = (): Promise<boolean> =>
    sql<{ writable: boolean }>`select current_setting('transaction_read_only') = 'off' as writable`
      .execute(db)
      .then(({ rows }) => rows[0]?.writable === true)
      .catch(() => false);

  async function awaitReturn(): Promise<void> {
    const sinceMs = performance.now();
    do await sleep(LOOK_AGAIN_MS, null, { ref: false });
    while (!stopped && !(await isBack()));
    if (stopped) return;
    const seconds = Math.round((performance.now() - sinceMs) / 1000);
    log({ type: "database-back", seconds, failures });
    failures = 0;
  }

  return {
    log(line): void {
      if (!cluster || !("error" in line) || !isDatabaseLost(line.error)) log(line);
      else if (failures++ === 0) {
        log({ type: "database-lost", error: line.error });
        void awaitReturn();
      }
    },
    stop(): void {
      stopped = true;
    },
  };
}

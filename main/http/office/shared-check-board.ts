import { sql } from "kysely";
import { evidenceKey } from "../../audit/chain/evidence-key.ts";
import { readSeal } from "../../audit/chain/seal.ts";
import { readSignedLine, signLine } from "../../audit/chain/signed-line.ts";
import type { Log } from "../../store/events.ts";
import type { Store } from "../../store/open.ts";
import type { Cluster } from "../../store/postgres/cluster.ts";
import { beginRun, isUnderWay, type Run } from "../../store/postgres/runs.ts";
import { repeat } from "../repeat.ts";
import {
  type CheckBoard,
  type CheckNews,
  type CheckResult,
  type CheckRun,
  NO_PROGRESS,
} from "./check-board.ts";

const PROGRESS_MS = 250;
const RESULT_TYPE = "grainpass-check";
const INTERRUPTED = "The verifier that was checking the log has stopped. Check it again.";

/** Signed, since whoever changes the log could otherwise change what the office says about it. */
interface SignedResult extends CheckResult {
  readonly type: typeof RESULT_TYPE;
  /** A log that was signed afresh since, as for an acknowledgement, is no longer as it was found. */
  readonly epoch: number | null;
}

/** For the verifiers on PostgreSQL. */
export class SharedCheckBoard implements CheckBoard {
  readonly #store: Store;
  readonly #cluster: Cluster;
  readonly #log: Log;

  constructor(store: Store, cluster: Cluster, log: Log) {
    this.#store = store;
    this.#cluster = cluster;
    this.#log = log;
  }

  async read(): Promise<CheckNews> {
    const select = this.#store.db
      .selectFrom("audit_checks")
      .select(["done", "total", "result", isUnderWay().as("running")])
      .select(sql<boolean>`run_lock is not null`.as("unfinished"));
    let row = await select.executeTakeFirst();
    // The check may have ended between the reading of the row and that of its lock.
    if (row?.unfinished && !row.running) row = await select.executeTakeFirst();
    if (!row) return { checking: null, last: null, problem: null };
    const result = readSignedLine<SignedResult>(evidenceKey(this.#store), RESULT_TYPE, row.result);
    const { last = null, problem = null } = result?.epoch === (await this.#epoch()) ? result : {};
    if (row.running) return { checking: { done: row.done, total: row.total }, last, problem: null };
    if (row.unfinished) return { checking: null, last: null, problem: INTERRUPTED };
    return { checking: null, last, problem };
  }

  async begin(): Promise<CheckRun | null> {
    const run = await beginRun(this.#cluster, async (run_lock) => {
      const claimed = await this.#store.db
        .insertInto("all_audit_checks")
        .values({ run_lock, ...NO_PROGRESS, result: "" })
        .onConflict((conflict) =>
          conflict
            .column("shop_id")
            .doUpdateSet({ run_lock, ...NO_PROGRESS })
            .where(sql<boolean>`not ${isUnderWay("all_audit_checks.run_lock")}`),
        )
        .returning("done")
        .executeTakeFirst();
      return claimed !== undefined;
    });
    return run && this.#report(run);
  }

  #report({ lock, release }: Run): CheckRun {
    const own = this.#store.db.updateTable("audit_checks").where("run_lock", "=", lock);
    let latest = NO_PROGRESS;
    const stop = repeat("checkpoint", PROGRESS_MS, this.#log, async () => {
      await own.set(latest).execute();
    });
    return {
      advance(progress): void {
        latest = progress;
      },
      end: async (result) => {
        try {
          await stop();
          const signed: SignedResult = { type: RESULT_TYPE, epoch: await this.#epoch(), ...result };
          const line = signLine(evidenceKey(this.#store), signed);
          await own.set({ run_lock: null, result: line }).execute();
        } finally {
          await release();
        }
      },
    };
  }

  async #epoch(): Promise<number | null> {
    const seal = await readSeal(this.#store);
    return typeof seal === "string" ? null : seal.epoch;
  }
}

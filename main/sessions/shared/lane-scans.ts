import { sql, type Updateable } from "kysely";
import type { EnrolmentCard } from "../../contract/readers.ts";
import type { Schema } from "../../store/schema.ts";
import type { Changes } from "../changes.ts";
import type { Context } from "../context.ts";
import { type LaneScans, SCAN_MS, type ScanState, type TimedScan } from "../lane-scans.ts";

type Change = Omit<Updateable<Schema["lane_scans"]>, "lane" | "version">;

function isFresh(atMs: number | null, nowMs: number): boolean {
  return atMs !== null && Math.abs(nowMs - atMs) <= SCAN_MS;
}

/** The current shop's scans, whichever verifier has the reader and whichever the page. */
export class SharedLaneScans implements LaneScans {
  readonly #context: Context;
  readonly #changes: Changes;

  constructor(context: Context, changes: Changes) {
    this.#context = context;
    this.#changes = changes;
  }

  async read(lane: string, nowMs: number): Promise<ScanState> {
    const row = await this.#context.store.db
      .selectFrom("lane_scans")
      .selectAll()
      .where("lane", "=", lane)
      .executeTakeFirst();
    if (!row) {
      // From now on `allChanged` wakes this lane too.
      await this.#write(lane, {});
      return this.read(lane, nowMs);
    }
    return {
      version: row.version,
      scanWaiting: isFresh(row.scan_at_ms, nowMs),
      enrolmentCard: JSON.parse(row.enrolment_card ?? "null"),
    };
  }

  put(lane: string, scan: TimedScan): Promise<void> {
    return this.#write(lane, { scan: JSON.stringify(scan), scan_at_ms: Math.floor(scan.atMs) });
  }

  async take(lane: string, nowMs: number): Promise<TimedScan | null> {
    const { rows } = await sql<{ scan: string }>`
      update lane_scans set scan = null, scan_at_ms = null
      from (select scan from lane_scans where lane = ${lane} and scan is not null for update) as taken
      where lane = ${lane} returning taken.scan`.execute(this.#context.store.db);
    const scan: TimedScan | null = JSON.parse(rows[0]?.scan ?? "null");
    return scan && isFresh(scan.atMs, nowMs) ? scan : null;
  }

  noteCard(lane: string, card: EnrolmentCard): Promise<void> {
    return this.#write(lane, { enrolment_card: JSON.stringify(card) });
  }

  async allChanged(): Promise<void> {
    const rows = await this.#context.store.db.selectFrom("lane_scans").select("lane").execute();
    for (const { lane } of rows) await this.#write(lane, {});
  }

  async #write(lane: string, change: Change): Promise<void> {
    const { store, now } = this.#context;
    await store.db
      .insertInto("all_lane_scans")
      // A poll that outlives the table's rows must not find the version that it already has.
      .values({ lane, version: Math.floor(now()), ...change })
      .onConflict((conflict) =>
        conflict
          .columns(["shop_id", "lane"])
          .doUpdateSet({ ...change, version: sql<number>`all_lane_scans.version + 1` }),
      )
      .execute();
    await this.#changes.announceOnCommit(store.db, `readers:${lane}`);
  }
}

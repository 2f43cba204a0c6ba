import { sql } from "kysely";
import type { KioskDisplay } from "../../contract/terminal.ts";
import type { Db } from "../../store/schema.ts";
import { inShop, shopKey } from "../../store/shop-scope.ts";
import type { Changes } from "../changes.ts";
import type { Context } from "../context.ts";
import { KIOSK_GRACE_MS, type LaneBoard, type LaneFacts } from "../lane-board.ts";

/** Outlasts a long poll. If its verifier dies, a kiosk that has gone counts as there for so long. */
const POLL_MS = 25_000;

interface LaneChange {
  readonly display?: string;
  readonly kiosk_until_ms?: number;
  readonly result_until_ms?: number;
}

/** Makes the lane's row if it has none. */
async function write(db: Db, lane: string, change: LaneChange, steps: 0 | 1): Promise<void> {
  await db
    .insertInto("all_lanes")
    .values({ lane, version: 1 + steps, ...change })
    .onConflict((conflict) =>
      conflict
        .columns(["shop_id", "lane"])
        .doUpdateSet({ ...change, version: sql<number>`all_lanes.version + ${steps}` }),
    )
    .execute();
}

/** The lanes of all shops, in the database. */
export class SharedLanes implements LaneBoard {
  readonly #context: Context;
  readonly #changes: Changes;
  /** The kiosks' polls that wait in this process, and what the latest of them wrote. */
  readonly #polls = new Map<string, { count: number; untilMs: number }>();

  constructor(context: Context, changes: Changes) {
    this.#context = context;
    this.#changes = changes;
  }

  async get(name: string): Promise<LaneFacts> {
    const { db } = this.#context.store;
    const row = await db
      .selectFrom("lanes")
      .selectAll()
      .where("lane", "=", name)
      .executeTakeFirst();
    if (!row) {
      // From now on `allChanged` wakes this lane too.
      await write(db, name, {}, 0);
      return this.get(name);
    }
    const display = row.display === null ? null : (JSON.parse(row.display) as KioskDisplay);
    return { version: row.version, display, kioskConnected: row.kiosk_until_ms !== null };
  }

  async changeIn(tx: Db, name: string, change: LaneChange = {}): Promise<void> {
    await write(tx, name, change, 1);
    await this.#changes.announceOnCommit(tx, `lane:${name}`);
  }

  changed(name: string): Promise<void> {
    return this.#logFailure(this.changeIn(this.#context.store.db, name));
  }

  allChanged(): Promise<void> {
    const listing = this.#context.store.db.selectFrom("lanes").select("lane").execute();
    return this.#logFailure(
      listing.then(async (rows) => {
        for (const { lane } of rows) await this.changed(lane);
      }),
    );
  }

  setDisplay(name: string, display: KioskDisplay): Promise<void> {
    return write(this.#context.store.db, name, { display: JSON.stringify(display) }, 0);
  }

  async kioskPollBegan(name: string): Promise<void> {
    const { store, now } = this.#context;
    const untilMs = Math.floor(now() + POLL_MS);
    const count = (this.#polls.get(shopKey(name))?.count ?? 0) + 1;
    this.#polls.set(shopKey(name), { count, untilMs });
    const stillConnected = await store.db
      .updateTable("lanes")
      .set({ kiosk_until_ms: untilMs })
      .where("lane", "=", name)
      .where("kiosk_until_ms", "is not", null)
      .returning("lane")
      .executeTakeFirst();
    if (!stillConnected) await this.changeIn(store.db, name, { kiosk_until_ms: untilMs });
  }

  async kioskPollEnded(name: string, nowMs: number): Promise<void> {
    const polls = this.#polls.get(shopKey(name));
    if (!polls || --polls.count > 0) return;
    this.#polls.delete(shopKey(name));
    const shortening = this.#context.store.db
      .updateTable("lanes")
      .set({ kiosk_until_ms: Math.floor(nowMs + KIOSK_GRACE_MS) })
      .where("lane", "=", name)
      // Not if the kiosk's next poll has already reached another verifier.
      .where("kiosk_until_ms", "=", polls.untilMs)
      .execute();
    await this.#logFailure(shortening);
  }

  async tick(nowMs: number): Promise<void> {
    const now = Math.floor(nowMs);
    const { rows } = await sql<{ shop_id: string; lane: string }>`
      update all_lanes set version = version + 1,
        kiosk_until_ms = case when kiosk_until_ms > ${now} then kiosk_until_ms end,
        result_until_ms = case when result_until_ms > ${now} then result_until_ms end
      where (shop_id, lane) in (select shop_id, lane from all_lanes
        where least(kiosk_until_ms, result_until_ms) <= ${now} for update skip locked)
      returning shop_id, lane`.execute(this.#context.store.db);
    for (const { shop_id, lane } of rows)
      inShop(shop_id, () => this.#changes.announce(`lane:${lane}`));
  }

  async #logFailure(work: Promise<unknown>): Promise<void> {
    await work.catch((error: unknown) =>
      this.#context.log({ type: "task-failed", task: "notices", error }),
    );
  }
}

import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { isFinal, type Session } from "../../../main/contract/session.ts";
import { type Customer, enrolledCustomer } from "../../http/customer.ts";
import { type PostgresServer, startPostgres } from "../../support/postgres.ts";
import { lacksPostgres } from "../../support/requirements.ts";
import { type Pair, startPair } from "../pair.ts";
import { expectSoundChain, readLedger, tally } from "./ledger.ts";

const LANES = 6;
const STOPS = ["fast", "immediate", "immediate", "fast", "immediate", "immediate"] as const;
const PATIENCE = { timeout: 120_000 };
const PAUSE_MS = 100;
/** A minute's worth. */
const MAX_TRIES = 600;

/** Tills and phones that carry on as the pages do, and note all that they are told. */
class Trade {
  readonly told: { id: string; state: string; photos: number }[] = [];
  readonly receipts = new Map<string, string | null>();
  readonly refusals: string[] = [];
  /** The sessions that met the outage. */
  readonly hit = new Set<string>();
  open = true;
  #sales = 0;

  /** Any failure but the database's absence ends the drill. */
  async #once<T>(id: string, call: () => Promise<T>): Promise<T | null> {
    try {
      return await call();
    } catch (error) {
      if (!/^503 .*database-unavailable/.test(error.message)) throw error;
      this.refusals.push(id);
      this.hit.add(id);
      await sleep(PAUSE_MS);
      return null;
    }
  }

  async #until<T>(id: string, call: () => Promise<T>): Promise<T> {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const reply = await this.#once(id, call);
      if (reply) return reply;
    }
    throw new Error("The verifiers did not recover.");
  }

  async #start({ verifier: { staff }, account }: Customer, lane: string): Promise<Session> {
    const key = `sale ${this.#sales++}`;
    return this.#until("", () => {
      staff.headers["idempotency-key"] = key;
      return staff.start({ kind: "verify", account, amountMinor: 1250, lane });
    });
  }

  async #buy(ada: Customer, lane: string): Promise<void> {
    const session = await this.#start(ada, lane);
    const { id, phoneUrl } = session;
    this.told.push({ id, state: session.state, photos: 0 });
    await this.#until(id, () => ada.browser.claim(phoneUrl));
    let reply = await this.#until(id, () => ada.browser.confirm(phoneUrl));
    for (let steps = 0; !isFinal(reply.state); steps++) {
      if (steps > MAX_TRIES) throw new Error(`A session is stuck: ${JSON.stringify(reply)}`);
      // A photo without an answer may have counted, so the phone asks before it takes another.
      const judged = reply.analysing
        ? await sleep(PAUSE_MS)
        : await this.#once(id, () => ada.shoot(session));
      reply = judged ?? (await this.#until(id, () => ada.browser.status(phoneUrl)));
      this.told.push({ id, state: reply.state, photos: reply.photosAccepted });
    }
    const { receipt } = await this.#until(id, () => ada.verifier.staff.session(id));
    this.receipts.set(id, receipt);
  }

  async run(customers: readonly Customer[]): Promise<void> {
    const lanes = customers.map(async (ada, lane) => {
      while (this.open) await this.#buy(ada, `${lane}`);
    });
    await Promise.all(lanes).finally(() => {
      this.open = false;
    });
  }
}

describe.skipIf(lacksPostgres())("restarts of PostgreSQL under load", () => {
  let postgres: PostgresServer;
  let pair: Pair;

  beforeAll(async () => {
    // Left to this setting, a crash would lose what was committed in the last ten seconds.
    postgres = await startPostgres(["synchronous_commit=off", "wal_writer_delay=10s"]);
    pair = await startPair({}, postgres.url);
  });
  afterAll(() => pair.close().finally(postgres.close));

  it("lose no result that anyone was told, and approve nothing unrecorded", {
    timeout: 900_000,
  }, async () => {
    const customers = [];
    for (let lane = 0; lane < LANES; lane++) customers.push(await enrolledCustomer(pair.both));
    const trade = new Trade();
    async function tradeOn(): Promise<void> {
      const target = trade.receipts.size + 2 * LANES;
      await expect.poll(() => !trade.open || trade.receipts.size >= target, PATIENCE).toBe(true);
    }
    async function restart(): Promise<void> {
      for (const [index, mode] of STOPS.entries()) {
        await tradeOn();
        // Every other stop comes while a photo is in analysis. The rest fall where they may.
        const analysis = Promise.withResolvers<void>();
        if (index % 2 === 1) {
          for (const analyst of pair.analysts) analyst.gate = analysis.promise;
          const analysing = "select from workspaces where analysis_lock is not null";
          await expect.poll(() => pair.sql(analysing), PATIENCE).not.toEqual([]);
        }
        const { length } = trade.refusals;
        await postgres.stop(mode).finally(analysis.resolve);
        await expect.poll(() => !trade.open || trade.refusals.length > length, PATIENCE).toBe(true);
        await postgres.start();
      }
      await tradeOn();
      trade.open = false;
    }
    const ends = await Promise.allSettled([trade.run(customers), restart()]);
    for (const end of ends) if (end.status === "rejected") throw end.reason;

    const ledger = await readLedger(pair);
    for (const { id, state, photos } of trade.told) {
      expect(ledger.get(id)?.photosAccepted).toBeGreaterThanOrEqual(photos);
      if (isFinal(state)) expect(ledger.get(id).state).toBe(state);
    }
    // A start whose answer was lost and that was sent again made one session.
    expect(ledger.size).toBe(LANES + trade.receipts.size);
    for (const [id, receipt] of trade.receipts) {
      const { state, endings, photosAccepted } = ledger.get(id);
      expect(endings).toEqual([state]);
      expect(state).toBeOneOf(["approved", "expired"]);
      if (state === "approved") expect([photosAccepted, typeof receipt]).toEqual([2, "string"]);
      expect((await pair.both.staff.session(id)).receipt).toBe(
        state === "approved" ? receipt : null,
      );
    }
    const outcomes = [...trade.receipts.keys()].map((id) => {
      const { state, count } = ledger.get(id);
      const retakes = count("photo-received") - 2;
      return trade.hit.has(id) ? `met an outage, ${state} with ${retakes} retakes` : state;
    });
    const rows = await expectSoundChain(pair);
    console.info(
      `${STOPS.length} restarts, ${trade.refusals.length} replies of 503, ${rows} rows:`,
      tally(outcomes),
    );
    expect(outcomes).toContain("met an outage, approved with 1 retakes");
    for (const { logLines } of pair.verifiers)
      expect(logLines.filter((line) => line.includes("-failed"))).toEqual([]);
  });
});

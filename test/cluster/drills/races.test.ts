import { globalAgent } from "node:https";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { isFinal, type PhoneSession, type Session } from "../../../main/contract/session.ts";
import { PhoneClient, PhoneRefusal } from "../../../main/simulator/phone-client.ts";
import { type Customer, enrolledCustomer } from "../../http/customer.ts";
import { lacksPostgres } from "../../support/requirements.ts";
import { at, type Pair, startPair } from "../pair.ts";
import { expectSoundChain, readLedger, tally } from "./ledger.ts";

const RACES = 200;
const LANES = 4;
/** Only ends a hung test. */
const LONG = 900_000;

/**
 * Gives one of two racers a head start, which moves against whoever has just won. However fast the
 * machine is, the races thus gather where either can win.
 */
class Handicap {
  #ms = 0;

  async race<A, B>(first: () => Promise<A>, second: () => Promise<B>): Promise<[A, B]> {
    const ms = this.#ms;
    const after = <T>(waitMs: number, start: () => Promise<T>): Promise<T> =>
      waitMs > 0 ? sleep(waitMs).then(start) : start();
    return Promise.all([after(-ms, first), after(ms, second)]);
  }

  won(byFirst: boolean): void {
    this.#ms += (byFirst ? -1 : 1) * (1 + Math.abs(this.#ms) / 4);
  }
}

describe.skipIf(lacksPostgres())("races between two verifiers", () => {
  let pair: Pair;
  const customers: Customer[] = [];

  beforeAll(async () => {
    pair = await startPair();
    for (let lane = 0; lane < LANES; lane++) customers.push(await enrolledCustomer(pair.both));
  });
  afterAll(() => pair.close());

  /** A refusal holds the session too. */
  function uploadAt(index: number, ada: Customer, { phoneUrl }: Session, photo: Buffer) {
    return new PhoneClient(pair.both.certificate, [ada.browser.cookieHeader], globalAgent)
      .upload(at(pair.verifiers[index].phoneUrl, phoneUrl), photo)
      .catch((error: unknown) => {
        if (error instanceof PhoneRefusal && error.code === "wrong-state")
          return error.body as PhoneSession;
        throw error;
      });
  }

  /** Each lane has a customer and a handicap of its own. */
  async function runRaces<T>(
    race: (ada: Customer, session: Session, handicap: Handicap, round: number) => Promise<T>,
  ): Promise<T[]> {
    const byLane = customers.map(async (ada, lane) => {
      const [results, handicap] = [[], new Handicap()];
      for (let round = 0; round < RACES / LANES; round++)
        results.push(await race(ada, await ada.begin({ lane: `${lane}` }), handicap, round));
      return results;
    });
    return (await Promise.all(byLane)).flat();
  }

  /** Both verifiers give the same ending, with a receipt if it is an approval and never otherwise. */
  async function endingOf({ id }: Session): Promise<Session> {
    const [one, other] = await Promise.all(pair.verifiers.map(({ staff }) => staff.session(id)));
    expect([other.state, other.receipt]).toEqual([one.state, one.receipt]);
    expect(one.receipt !== null, one.state).toBe(one.state === "approved");
    return one;
  }

  it("gives a cancel against an approval one outcome", { timeout: LONG }, async () => {
    const races = await runRaces(async (ada, session, handicap, round) => {
      await ada.shoot(session);
      const photo = await ada.photo(session);
      const [phone, till] = await handicap.race(
        () => uploadAt(round % 2, ada, session, photo),
        () => pair.verifiers[1 - (round % 2)].staff.cancel(session.id),
      );
      const { state, receipt } = await endingOf(session);
      expect([phone.state, till.state, till.receipt]).toEqual([state, state, receipt]);
      handicap.won(state === "approved");
      return { id: session.id, state };
    });
    const ledger = await readLedger(pair);
    const outcomes = races.map(({ id, state }) => {
      const { count, ...recorded } = ledger.get(id);
      const approved = state === "approved";
      expect(recorded).toEqual({ state, endings: [state], photosAccepted: approved ? 2 : 1 });
      expect([count("photo-judged"), count("cancelled")]).toEqual(approved ? [2, 0] : [1, 1]);
      if (approved) return "approved";
      return `cancelled ${count("photo-received") === 2 ? "during" : "before"} the analysis`;
    });
    const counts = tally(outcomes);
    console.info(`${races.length} races of a cancel against an approval:`, counts);
    expect(races).toHaveLength(RACES);
    expect(counts.approved).toBeGreaterThan(RACES / 10);
    expect(counts["cancelled during the analysis"]).toBeGreaterThan(0);
  });

  it("counts a photo that is sent to both once", { timeout: LONG }, async () => {
    let examined: string[] = [];
    for (const [index, analyst] of pair.analysts.entries()) {
      const examine = analyst.examine.bind(analyst);
      analyst.examine = (photo, challenge) => {
        examined.push(`${index} ${Buffer.from(photo.data)}`);
        return examine(photo, challenge);
      };
    }
    const races = await runRaces(async (ada, session, handicap, round) => {
      // Were the first photo to count twice, it alone would approve the purchase.
      const isLast = round % 2 === 1;
      if (isLast) await ada.shoot(session);
      const photo = await ada.photo(session);
      const replies = await handicap.race(
        () => uploadAt(0, ada, session, photo),
        () => uploadAt(1, ada, session, photo),
      );
      const { state, reason } = await endingOf(session);
      expect(state).toBe(isLast ? "approved" : "rejected");
      if (!isLast) expect(reason).toBe("replayed-challenge");
      const told = replies.map((reply) => reply.state).filter(isFinal);
      expect(told).toEqual(isLast ? [state, state] : [state]);
      const winner = examined.find((entry) => entry.endsWith(photo.toString()))[0];
      examined = examined.filter((entry) => !entry.endsWith(photo.toString()));
      handicap.won(winner === "0");
      return { id: session.id, state, isLast, winner };
    });
    const ledger = await readLedger(pair);
    for (const { id, state, isLast } of races) {
      const { count, ...recorded } = ledger.get(id);
      expect(recorded).toEqual({ state, endings: [state], photosAccepted: isLast ? 2 : 1 });
      expect([count("photo-received"), count("photo-judged")]).toEqual([2, 2]);
    }
    const counts = tally(races.map(({ state, winner }) => `${state}, first at verifier ${winner}`));
    console.info(`${races.length} races of one photo at both verifiers:`, counts);
    expect(races).toHaveLength(RACES);
    expect(Object.keys(counts)).toHaveLength(4);
  });

  it("leaves a chain that verifies, and no failure in a log", async () => {
    console.info(`The chain has ${await expectSoundChain(pair)} rows.`);
    for (const { logLines } of pair.verifiers)
      expect(logLines.filter((line) => line.includes("-failed"))).toEqual([]);
  });
});

import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import type { Session } from "../../main/contract/session.ts";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { numberFor } from "../../main/store/postgres/lock-number.ts";
import { Customer, enrolledCustomer, PIN } from "../http/customer.ts";
import { lacksPostgres } from "../support/requirements.ts";
import { at, type Pair, startPair } from "./pair.ts";

describe.skipIf(lacksPostgres())("work that outlives its verifier's locks", () => {
  let pair: Pair;

  beforeAll(async () => {
    pair = await startPair();
  });
  afterAll(() => pair.close());

  const postAt = (index: number, by: Customer, url: string, body?: Uint8Array) =>
    new PhoneClient(pair.both.certificate, [by.browser.cookieHeader]).send(
      "POST",
      at(pair.verifiers[index].phoneUrl, url),
      body,
    );

  /** Ends the connection that holds the session's photo lock. */
  async function cutOff({ id }: Session): Promise<void> {
    const [{ schema }] = await pair.sql("select current_schema() as schema");
    const ended = await pair.sql(
      `select pg_terminate_backend(pid, 10000) from pg_locks where locktype = 'advisory'
        and mode = 'ExclusiveLock' and (classid::bigint << 32 | objid::bigint) = $1`,
      numberFor(schema, `photo ${id}`),
    );
    expect(ended).toHaveLength(1);
  }

  it("enrols the camera of the photos that counted, not of one that was given up", async () => {
    const ada = new Customer(pair.both);
    const session = await ada.begin({ kind: "enrol" });
    const photos = `${session.phoneUrl}/photos`;
    const shootAt = async (index: number, script = {}) =>
      postAt(index, ada, photos, await ada.photo(session, script));
    for (let left = session.photosNeeded; left > 1; left--) await shootAt(1);

    const [analyst, held] = [pair.analysts[0], Promise.withResolvers<void>()];
    const enrol = analyst.enrol.bind(analyst);
    const enrolling = vi.spyOn(analyst, "enrol").mockImplementationOnce(async (...photos) => {
      await held.promise;
      return enrol(...photos);
    });
    const late = shootAt(0, { sensor: "a stranger's" });
    await expect.poll(() => enrolling.mock.calls).toHaveLength(1);
    await cutOff(session);
    const { staff } = pair.verifiers[0];
    await expect.poll(async () => (await staff.session(session.id)).analysing).toBe(false);
    expect(await shootAt(1)).toMatchObject({ stepUp: "choose-pin" });

    // The analysis ends while the PIN's request looks the account up, unless that waits for it.
    const reader = new pg.Client(pair.database);
    await reader.connect();
    await reader.query("begin; lock table accounts");
    const entered = staff.pin(session.id, PIN);
    const waiting = "select from pg_locks where relation = 'accounts'::regclass and not granted";
    for (let looks = 0; looks < 20 && (await pair.sql(waiting)).length === 0; looks++)
      await sleep(10);
    held.resolve();
    await expect.poll(() => enrolling.mock.settledResults[0]?.type).toBe("fulfilled");
    await reader.end();
    expect((await entered).state).toBe("enrolled");
    await late;
    expect((await ada.buy()).state).toBe("approved");
  });

  it("does not count a recording against a later move than its own", async () => {
    await pair.manager.call("PATCH", "/office/settings/shop", { livenessAboveMinor: 5000 });
    const ada = await enrolledCustomer(pair.both);
    const session = await ada.buy({}, { amountMinor: 5001 });
    const liveness = `${session.phoneUrl}/liveness`;
    const verdict = Promise.withResolvers<never>();
    const watch = vi.fn(() => verdict.promise);
    Object.assign(pair.analysts[0], { watch });
    await postAt(0, ada, `${liveness}/start`);
    const late = postAt(0, ada, `${liveness}/recording?serial=0`, Buffer.from("a video"));
    await expect.poll(() => watch.mock.calls).toHaveLength(1);
    await cutOff(session);
    await postAt(1, ada, `${liveness}/start`);
    verdict.reject(new Error("The worker crashed."));
    expect(await late).toMatchObject({ liveness: { attempt: 0, move: 1 } });
  });
});

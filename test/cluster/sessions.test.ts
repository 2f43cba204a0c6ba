import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import type { MoveCodes, MoveTask } from "../../main/contract/liveness.ts";
import type { Session } from "../../main/contract/session.ts";
import type { LaneState } from "../../main/contract/terminal.ts";
import { CHALLENGE_MS, PHOTO_MS } from "../../main/sessions/limits.ts";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { Customer, enrolledCustomer, PIN } from "../http/customer.ts";
import { Newcomer, pairedKiosk } from "../http/newcomer.ts";
import { firstBrokenSeq } from "../store/audit-chain.ts";
import { lacksPostgres } from "../support/requirements.ts";
import { at, type Pair, startPair } from "./pair.ts";

describe.skipIf(lacksPostgres())("two verifiers on one database", () => {
  let pair: Pair;
  let ada: Customer;

  beforeAll(async () => {
    pair = await startPair();
  });
  beforeEach(async () => {
    ada = await enrolledCustomer(pair.both);
  });
  afterAll(() => pair.close());

  const staffAt = (index: number) => pair.verifiers[index].staff;
  const uploadAt = (index: number, { phoneUrl }: Session, photo: Buffer) =>
    new PhoneClient(pair.both.certificate, [ada.browser.cookieHeader]).upload(
      at(pair.verifiers[index].phoneUrl, phoneUrl),
      photo,
    );
  const events = async ({ id }: Session) =>
    (await pair.sql("select event from audit_events where session_id = $1 order by seq", id)).map(
      ({ event }) => event,
    );
  const analysing = ({ id }: Session) =>
    expect.poll(async () => (await staffAt(1).session(id)).analysing, { timeout: 20_000 });

  it("approves a purchase whose two photos reach different verifiers, and keeps nothing of it", async () => {
    const session = await ada.begin();
    await uploadAt(0, session, await ada.photo(session));
    const parts = await pair.sql("select sealed from workspace_parts");
    expect(parts).not.toEqual([]);
    for (const { sealed } of parts) expect(sealed.includes(ada.sensor)).toBe(false);
    expect(await uploadAt(1, session, await ada.photo(session))).toMatchObject({
      state: "approved",
      photosAccepted: 2,
    });
    expect(await pair.sql("select from workspaces")).toEqual([]);
    expect(await pair.sql("select from workspace_parts")).toEqual([]);
  });

  it("refuses to go on from evidence that was changed in the database", async () => {
    const session = await ada.begin();
    await uploadAt(0, session, await ada.photo(session));
    await pair.sql(
      "update workspace_parts set sealed = set_byte(sealed, 20, get_byte(sealed, 20) # 1)",
    );
    await expect(uploadAt(1, session, await ada.photo(session))).rejects.toThrow("500");
    expect((await staffAt(1).cancel(session.id)).state).toBe("cancelled");
  });

  it("ends a session whose notes were changed in the database, and frees its account", async () => {
    const session = await ada.begin();
    await pair.sql("update workspaces set notes = set_byte(notes, 20, get_byte(notes, 20) # 1)");
    expect(await staffAt(1).cancel(session.id)).toMatchObject({ reason: "write-failed" });
    expect((await ada.buy()).state).toBe("approved");
  });

  it("takes the PIN at a verifier that has seen no photo, for an enrolment and a purchase", async () => {
    ada = new Customer(pair.both);
    for (const [request, state] of [
      [{ kind: "enrol" }, "enrolled"],
      [{ amountMinor: 900_000 }, "approved"],
    ]) {
      const session = await ada.begin(request);
      while ((await uploadAt(0, session, await ada.photo(session))).state === "capturing");
      expect((await staffAt(1).pin(session.id, PIN)).state).toBe(state);
    }
    await expect.poll(() => pair.analysts[1].refinements).toBeGreaterThan(0);
  });

  it("rejects at one verifier a photo that the other has already seen", async () => {
    const session = await ada.begin();
    const photo = await ada.photo(session);
    await uploadAt(0, session, photo);
    await uploadAt(1, session, photo);
    expect((await staffAt(0).session(session.id)).reason).toBe("replayed-challenge");
  });

  it("takes a photo of a challenge that the other verifier withdrew as late, once", async () => {
    const session = await ada.begin();
    const photo = await ada.photo(session);
    pair.both.advance(CHALLENGE_MS);
    await staffAt(0).session(session.id);
    expect((await uploadAt(1, session, photo)).hintCode).toBe("challenge-expired");
    expect((await uploadAt(0, session, photo)).state).toBe("rejected");
  });

  it("wakes the polls of a session and of its lane at the other verifier", async () => {
    const { id, version } = await staffAt(0).start({
      kind: "verify",
      account: ada.account,
      amountMinor: 1,
      lane: "7",
    });
    const lane = await staffAt(1).call<LaneState>("GET", "/lanes/7");
    // A poll that nothing wakes would answer only after 20 s.
    const patience = AbortSignal.timeout(15_000);
    const polls = [`/sessions/${id}?after=${version}`, `/lanes/7?after=${lane.version}`].map(
      async (path) => (await staffAt(1).send("GET", path, undefined, patience)).json(),
    );
    await staffAt(1).session(id);
    await staffAt(0).cancel(id);
    expect(await Promise.all(polls)).toMatchObject([
      { state: "cancelled" },
      { session: { id, state: "cancelled" } },
    ]);
  });

  it("ends a session that nobody asks about, once", async () => {
    const session = await ada.begin();
    pair.both.advance(PHOTO_MS);
    await expect.poll(() => events(session), { timeout: 20_000 }).toContain("expired");
    expect((await events(session)).filter((event) => event === "expired")).toHaveLength(1);
  });

  it("gives up the photo of a verifier that lost its locks, and ignores that one's late verdict", async () => {
    const session = await ada.begin();
    await uploadAt(1, session, await ada.photo(session));
    const { promise, resolve } = Promise.withResolvers<void>();
    pair.analysts[0].gate = promise;
    const late = uploadAt(0, session, await ada.photo(session));
    await analysing(session).toBe(true);
    await pair.sql(`select pg_terminate_backend(pid) from pg_locks, workspaces
      where locktype = 'advisory' and mode = 'ExclusiveLock'
        and (classid::bigint << 32 | objid::bigint) = analysis_lock`);
    await analysing(session).toBe(false);
    resolve();
    expect(await late).toMatchObject({ state: "capturing", photosAccepted: 1 });
    expect((await uploadAt(0, session, await ada.photo(session))).state).toBe("approved");
    expect((await events(session)).filter((event) => event === "photo-lost")).toHaveLength(1);
  });

  it("counts wrong PINs and wrong pairing codes together", async () => {
    const session = await ada.buy({}, { amountMinor: 900_000 });
    const states = [];
    for (let tries = 0; !states.includes("rejected"); tries++)
      states.push((await staffAt(tries % 2).pin(session.id, "00000001")).state);
    expect(states).toHaveLength(5);

    const statuses = [];
    for (let tries = 0; tries < 6; tries++)
      statuses.push(
        (await pair.manager.send("POST", "/kiosk/pair-by-code", { code: "12345678" })).status,
      );
    expect(statuses).toEqual([403, 403, 403, 403, 403, 429]);
  });

  it("starts one session for a request that is repeated at both", async () => {
    const request = { kind: "verify", account: ada.account, amountMinor: 1 };
    const replies = await Promise.all(
      pair.verifiers.map(async ({ staffUrl }) => {
        const headers = { ...staffAt(0).headers, "idempotency-key": "sale 1" };
        const init = { method: "POST", headers, body: JSON.stringify(request) };
        return (await fetch(`${staffUrl}/api/v1/sessions`, init)).json();
      }),
    );
    expect(replies[0].id).toBe(replies[1].id);
    expect((await staffAt(1).cancel(replies[0].id)).state).toBe("cancelled");
  });

  it("shows the codes of a move that the other verifier drew", async () => {
    await pair.manager.call("PATCH", "/office/settings/shop", { livenessAboveMinor: 5000 });
    const session = await ada.buy({}, { amountMinor: 5001 });
    const task = (await ada.browser.send("POST", `${session.phoneUrl}/liveness/start`)) as MoveTask;
    const shown = [];
    for (const verifier of pair.verifiers) {
      const kiosk = await pairedKiosk(verifier);
      shown.push(await kiosk.call<MoveCodes>("GET", `/kiosk/sessions/${session.id}/codes`));
    }
    expect(shown[1]).toMatchObject({ serial: task.serial, codes: shown[0].codes });
    await staffAt(0).cancel(session.id);
  });

  it("keeps a screening's task, and what its steps learnt, from one verifier to the next", async () => {
    const off = { emulator: "off", sensors: "off", location: "off", rooting: "off" };
    const controls = { ...off, bots: "advisory", imei: "required" };
    const settings = JSON.stringify({ enabled: true, controls });
    await pair.sql("insert into settings values ('main', 'self-service', $1)", settings);
    const newcomer = new Newcomer(pair.both);
    const session = await newcomer.arrive(await pairedKiosk(pair.verifiers[0], "9"));
    for (let steps = 0; steps < 10; steps++) {
      const [first, second] = [
        await newcomer.browser.task(session.phoneUrl),
        await newcomer.browser.task(session.phoneUrl),
      ];
      expect(second.task).toEqual(first.task);
      const step = first.session.selfService.screening?.step;
      if (!step) break;
      await newcomer.step(session, () => (step === "imei" ? { text: "490154203237518" } : null));
    }
    expect((await newcomer.complete(session)).state).toBe("enrolled");
    expect(await pair.sql("select from imeis")).toHaveLength(1);
  });

  it("leaves one chain of hashes", async () => {
    const rows = await pair.sql("select * from audit_events order by seq");
    expect(rows.length).toBeGreaterThan(10);
    expect(firstBrokenSeq(rows)).toBeNull();
  });
});

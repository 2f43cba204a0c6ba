import { importJWK, type JWK, jwtVerify } from "jose";
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { HINTS } from "../../main/contract/hints.ts";
import type { Session } from "../../main/contract/session.ts";
import { CHALLENGE_MS, PHOTO_MS, PIN_MS } from "../../main/sessions/limits.ts";
import { auditRows, firstBrokenSeq } from "../store/audit-chain.ts";
import {
  FIRST_RUN,
  jam,
  placesHolding,
  query,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { Customer, enrolledCustomer, PIN } from "./customer.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const analyst = new ScriptedAnalyst();
let verifier: TestVerifier;
let staff: StaffClient;
let ada: Customer;

beforeAll(async () => {
  verifier = await startTestVerifier({ analyst });
  staff = verifier.staff;
  await new StaffClient(verifier.staffUrl).call("POST", "/first-run", FIRST_RUN);
});
beforeEach(async () => {
  ada = await enrolledCustomer(verifier);
});
afterAll(() => verifier.close());

const outcomes = ({ checks }: Session): object =>
  Object.fromEntries(checks.map((c) => [c.name, c.outcome]));
const events = ({ id }: Session): string[] =>
  auditRows(verifier.dataDir)
    .filter((row) => row.session_id === id)
    .map((row) => row.event);

/** Holds every examination until the returned function is called. */
function holdAnalysis(): () => void {
  const { promise, resolve } = Promise.withResolvers<void>();
  analyst.gate = promise;
  return resolve;
}

function untilAnalysing({ id }: Session): Promise<void> {
  return expect
    .poll(async () => (await staff.session(id)).analysing, { timeout: 20_000 })
    .toBe(true);
}

describe("an approval", () => {
  it("takes two photos, and signs a receipt for the sale", async () => {
    const session = await ada.buy({}, { amountMinor: 10_000, reference: "sale 77" });
    expect(session).toMatchObject({
      state: "approved",
      reason: "camera-and-browser",
      photosAccepted: 2,
    });
    expect(outcomes(session)).toEqual({
      content: "pass",
      camera: "pass",
      forgery: "pass",
      probe: "pass",
    });
    const key = await importJWK(await staff.call<JWK>("GET", "/receipt-key"));
    expect((await jwtVerify(session.receipt ?? "", key)).payload).toMatchObject({
      sessionId: session.id,
      account: ada.account,
      amountMinor: 10_000,
      currency: "EUR",
      reference: "sale 77",
    });
  });

  it("leaves a row for every step, and refines the fingerprint", async () => {
    const session = await ada.buy();
    await expect
      .poll(() => events(session), { timeout: 20_000 })
      .toEqual([
        ...["session-started", "claimed", "confirmed", "state-changed", "challenge-issued"],
        ...["photo-received", "challenge-issued", "photo-judged", "photo-received", "photo-judged"],
        ...["state-changed", "fingerprint-refined"],
      ]);
    expect(firstBrokenSeq(auditRows(verifier.dataDir))).toBeNull();
    await ada.buy();
    expect(analyst.compared).toEqual([{ fingerprint: `${ada.sensor}+`, lookalikes: [] }]);
  });

  it("leaves no secret in the data folder, and no account in either log", async () => {
    const session = await ada.buy();
    await ada.buy({ crashIn: "examine" });
    const cookie = /=([\w-]+)/.exec(ada.browser.cookieHeader)?.[1] ?? "";
    const secrets = [
      PIN,
      verifier.key,
      FIRST_RUN.manager.password,
      ada.sensor,
      cookie,
      session.phoneUrl.slice(-24),
    ];
    const logs = verifier.logLines.join("") + JSON.stringify(auditRows(verifier.dataDir));
    expect(logs).toContain("analysis-failed");
    expect([...secrets, ada.account].filter((text) => logs.includes(text))).toEqual([]);
    expect(await placesHolding(verifier.dataDir, ada.account)).not.toEqual([]);
    for (const text of secrets) expect(await placesHolding(verifier.dataDir, text)).toEqual([]);
  });

  async function shootWhileRefusing(session: { id: string }, rows: string): Promise<unknown> {
    const unjam = await jam(verifier.dataDir, "audit_events", rows);
    return ada.shoot(session).finally(unjam);
  }

  it("costs a retake if its audit row cannot be written", async () => {
    const session = await ada.begin();
    await ada.shoot(session);
    expect(
      await shootWhileRefusing(session, `new.detail like '%"state":"approved"%'`),
    ).toMatchObject({
      state: "capturing",
      analysing: false,
      photosAccepted: 1,
      hintCode: "analysis-failed",
    });
    expect((await staff.session(session.id)).receipt).toBeNull();
    expect(query(verifier.dataDir, "select state from sessions where id = ?", session.id)).toEqual([
      { state: "capturing" },
    ]);
    expect(await ada.shoot(session)).toMatchObject({ state: "approved", photosAccepted: 2 });
  });

  it("does not count a photo whose verdict was not written", async () => {
    const session = await ada.begin();
    await shootWhileRefusing(session, "new.detail like '%another-photo%'");
    expect(await ada.shoot(session)).toMatchObject({ state: "capturing", photosAccepted: 1 });
    expect((await ada.shoot(session)).state).toBe("approved");
  });

  it("does not count a photo whose verdict waited behind a write that failed", async () => {
    const session = await ada.begin();
    const release = holdAnalysis();
    const upload = ada.shoot(session);
    await untilAnalysing(session);
    const unjam = await jam(verifier.dataDir, "audit_events", "new.event = 'challenge-withdrawn'");
    verifier.advance(CHALLENGE_MS);
    release();
    await expect(upload).rejects.toThrow("500").finally(unjam);
    expect(await ada.shoot(session)).toMatchObject({ state: "capturing", photosAccepted: 1 });
    expect(await ada.shoot(session)).toMatchObject({ state: "approved", photosAccepted: 2 });
  });

  it("ends the session if not even a retake can be written", async () => {
    const session = await ada.begin();
    await ada.shoot(session);
    await shootWhileRefusing(session, "new.event = 'photo-judged'");
    expect(await staff.session(session.id)).toMatchObject({
      state: "expired",
      reason: "write-failed",
      receipt: null,
    });
  });
});

it("lets a customer who enrolled at one lane pay at any other", async () => {
  const customer = new Customer(verifier);
  await customer.enrol({}, { pin: PIN, lane: "service desk" });
  for (const lane of ["2", "garden centre"]) {
    const session = await customer.buy({}, { lane });
    expect(session).toMatchObject({ state: "approved", reason: "camera-and-browser", lane });
  }
  const large = await customer.buy({}, { lane: "3", amountMinor: 50_000 });
  expect(await staff.pin(large.id, PIN)).toMatchObject({ reason: "camera-and-pin", lane: "3" });
});

describe("a rejection", () => {
  it.each([
    ["other-camera", { sensor: "another" }, { camera: "fail", forgery: "unavailable" }],
    ["other-camera", { width: 5000 }, { camera: "fail" }],
    ["forged-fingerprint", { forged: true }, { camera: "pass", forgery: "fail" }],
    ["probe-missing", { probeMissing: true }, { probe: "fail", camera: "unavailable" }],
  ])("%s for %j, which the phone is not told", async (reason, script, checks) => {
    const session = await ada.buy(script);
    expect(session).toMatchObject({ state: "rejected", reason, receipt: null });
    expect(outcomes(session)).toMatchObject(checks);
    expect((await ada.browser.status(session.phoneUrl)).reason).toBe("not-recognised");
  });

  it("replayed-challenge for one photo sent twice, and for a finished session's", async () => {
    const first = await ada.begin();
    const photo = await ada.photo(first);
    await Promise.all([1, 2].map(() => ada.browser.upload(first.phoneUrl, photo)));
    expect((await staff.session(first.id)).reason).toBe("replayed-challenge");
    const second = await ada.begin();
    await ada.browser.upload(second.phoneUrl, photo);
    expect((await staff.session(second.id)).reason).toBe("replayed-challenge");
  });

  it("foreign-challenge for another lane's", async () => {
    const [here, there] = [await ada.begin(), await ada.begin({ lane: "2" })];
    await ada.browser.upload(here.phoneUrl, await ada.photo(there));
    expect((await staff.session(here.id)).reason).toBe("foreign-challenge");
    expect((await ada.finish(there)).state).toBe("approved");
  });

  it("too-many-retakes on the fourth poor photo", async () => {
    const session = await ada.begin();
    for (const poor of ["blurred", "dark", "too-far"] as const) {
      const before = await staff.challenge(session.id);
      expect(await ada.shoot(session, { poor })).toMatchObject({
        state: "capturing",
        hint: HINTS[poor],
      });
      expect(await staff.challenge(session.id)).not.toEqual(before);
    }
    expect(await ada.shoot(session, { poor: "dark" })).toMatchObject({
      state: "rejected",
      reason: "too-many-retakes",
    });
  });
});

describe("a retake", () => {
  it.each([
    [{ crashIn: "decode" }, "analysis-failed"],
    [{ crashIn: "examine" }, "analysis-failed"],
    [{ crashIn: "compare" }, "analysis-failed"],
    [{ width: 5000 }, "different-mode"],
  ] as const)("follows %j, and the purchase goes on", async (script, hintCode) => {
    const session = await ada.begin();
    expect(await ada.shoot(session)).toMatchObject({ hint: null, photosAccepted: 1 });
    expect(await ada.shoot(session, script)).toMatchObject({
      state: "capturing",
      hintCode,
      photosAccepted: 1,
    });
    expect(await ada.shoot(session)).toMatchObject({ state: "approved", hint: null });
  });

  it("is given once for a challenge that has just expired", async () => {
    const session = await ada.begin();
    const late = await ada.photo(session);
    verifier.advance(CHALLENGE_MS);
    expect(await ada.browser.upload(session.phoneUrl, late)).toMatchObject({
      hintCode: "challenge-expired",
      photosAccepted: 0,
    });
    expect((await ada.shoot(session)).photosAccepted).toBe(1);
    await ada.browser.upload(session.phoneUrl, late);
    expect((await staff.session(session.id)).reason).toBe("replayed-challenge");
  });
});

describe("the PIN", () => {
  it("is asked of a new browser, which is then remembered", async () => {
    const again = new Customer(verifier, { account: ada.account, sensor: ada.sensor });
    const session = await again.buy();
    expect(session).toMatchObject({
      state: "step-up",
      reason: "new-browser",
      stepUp: "enter-pin",
      receipt: null,
    });
    expect((await staff.pin(session.id, "0000")).state).toBe("step-up");
    expect(await staff.pin(session.id, PIN)).toMatchObject({
      state: "approved",
      reason: "camera-and-pin",
    });
    expect((await again.buy()).reason).toBe("camera-and-browser");
    expect((await ada.buy()).reason).toBe("camera-and-browser");
  });

  it.each([{ amountMinor: 10_001 }, { amountMinor: 1, currency: "USD" }])(
    "is asked for %j",
    async (terms) => {
      expect(await ada.buy({}, terms)).toMatchObject({ state: "step-up", reason: "over-limit" });
    },
  );

  it("is asked when the cookie belongs to another of the account's phones", async () => {
    const tablet = new Customer(verifier, { account: ada.account });
    await tablet.enrol();
    expect((await tablet.buy({ sensor: ada.sensor })).reason).toBe("new-browser");
  });

  it("allows five guesses, even if they come at once", async () => {
    const session = await ada.buy({}, { amountMinor: 50_000 });
    const guesses = await Promise.allSettled(
      ["1111", "2222", "3333", "4444", "5555", "6666", "7777"].map((pin) =>
        staff.pin(session.id, pin),
      ),
    );
    expect(guesses.filter(({ status }) => status === "fulfilled")).toHaveLength(5);
    await expect(staff.pin(session.id, PIN)).rejects.toThrow("409 wrong-state");
    expect(await staff.session(session.id)).toMatchObject({
      state: "rejected",
      reason: "wrong-pin",
    });
  });

  it("does not replace the photos, or outlast its time", async () => {
    const session = await ada.begin({ amountMinor: 50_000, pin: PIN });
    await expect(staff.pin(session.id, PIN)).rejects.toThrow("409 wrong-state");
    expect((await ada.finish(session)).state).toBe("step-up");
    verifier.advance(PIN_MS);
    await expect(staff.pin(session.id, PIN)).rejects.toThrow("409 wrong-state");
    expect(await staff.session(session.id)).toMatchObject({
      state: "expired",
      reason: "timed-out",
    });
  });
});

describe("weak evidence", () => {
  it("asks for another photo, which can still approve", async () => {
    const session = await ada.begin();
    await ada.shoot(session);
    expect(await ada.shoot(session, { weak: true })).toMatchObject({ photosNeeded: 3, hint: null });
    expect((await ada.shoot(session)).state).toBe("approved");
  });

  it("ends with a manager, who vouches for this purchase only", async () => {
    const again = new Customer(verifier, { account: ada.account, sensor: ada.sensor });
    const session = await again.buy({ weak: true });
    const refinements = analyst.refinements;
    const path = `/sessions/${session.id}/manager-approval`;
    expect(session).toMatchObject({
      reason: "weak-evidence",
      stepUp: "manager",
      photosAccepted: 4,
    });
    await expect(staff.pin(session.id, PIN)).rejects.toThrow("409 wrong-state");
    await expect(staff.call("POST", path, { name: "Mara", password: "guess" })).rejects.toThrow(
      "403 not-a-manager",
    );
    expect(await staff.call("POST", path, FIRST_RUN.manager)).toMatchObject({
      state: "approved",
      reason: "manager-approved",
      receipt: expect.any(String),
    });
    const next = await again.buy();
    expect(next.reason).toBe("new-browser");
    expect(analyst.refinements).toBe(refinements);
    await expect(
      staff.call("POST", `/sessions/${next.id}/manager-approval`, FIRST_RUN.manager),
    ).rejects.toThrow("409 wrong-state");
  });
});

describe("timing", () => {
  it("shows the second challenge during the first analysis, and none during the last", async () => {
    const session = await ada.begin();
    const first = await staff.challenge(session.id);
    let release = holdAnalysis();
    let reply = ada.shoot(session);
    await untilAnalysing(session);
    expect(await staff.challenge(session.id)).not.toEqual(first);
    const second = await ada.photo(session);
    release();
    await reply;
    release = holdAnalysis();
    reply = ada.browser.upload(session.phoneUrl, second);
    await untilAnalysing(session);
    await expect(staff.challenge(session.id)).rejects.toThrow("no-challenge");
    release();
    expect((await reply).state).toBe("approved");
  });

  it("releases each photo and residual once, also after a retake or a cancel", async () => {
    const release = vi.spyOn(analyst, "release");
    const customer = await enrolledCustomer(verifier);
    const session = await customer.begin();
    await customer.shoot(session, { poor: "dark" });
    expect((await customer.finish(session)).state).toBe("approved");
    const cancelled = await customer.begin();
    await customer.shoot(cancelled);
    await staff.cancel(cancelled.id);
    const released = (): unknown[] => release.mock.calls.map(([spent]) => spent);
    await vi.waitFor(() => expect(released()).toHaveLength(2 * (3 + 3 + 1)), 30_000);
    expect(new Set(released()).size).toBe(released().length);
    release.mockRestore();
  });

  it("lets a cancel during the last analysis win", async () => {
    const session = await ada.begin();
    await ada.shoot(session);
    const release = holdAnalysis();
    const reply = ada.shoot(session);
    await untilAnalysing(session);
    expect((await staff.cancel(session.id)).state).toBe("cancelled");
    release();
    expect((await reply).state).toBe("cancelled");
    expect(await staff.session(session.id)).toMatchObject({
      reason: "cancelled-by-staff",
      receipt: null,
    });
  });

  it("wakes the phone when its session times out", async () => {
    const session = await ada.begin();
    const poll = ada.browser.status(session.phoneUrl, (await staff.session(session.id)).version);
    verifier.advance(PHOTO_MS);
    expect((await poll).state).toBe("expired");
  });

  it("draws a challenge again after a failure", async () => {
    analyst.failingDraws = 2;
    const session = await ada.begin();
    await expect(staff.challenge(session.id)).rejects.toThrow("drawing-failed");
    expect((await ada.finish(session)).state).toBe("approved");
  });
});

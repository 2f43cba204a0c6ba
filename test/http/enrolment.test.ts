import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { query, startTestVerifier, type TestVerifier } from "../support/verifier.ts";
import { Customer, enrolledCustomer, PIN } from "./customer.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const analyst = new ScriptedAnalyst();
let verifier: TestVerifier;
beforeAll(async () => {
  verifier = await startTestVerifier({ analyst });
});
afterAll(() => verifier.close());

function stored({ account }: Customer): unknown {
  const sql = `select count(distinct phones.id) as phones, count(*) as fingerprints from accounts
    join phones on account_id = accounts.id join fingerprints on phone_id = phones.id where name = ?`;
  return query(verifier.dataDir, sql, account)[0];
}

it("stores nothing until a new customer has chosen a PIN", async () => {
  const ada = new Customer(verifier);
  const session = await ada.enrol({}, {});
  expect(session).toMatchObject({ state: "step-up", stepUp: "choose-pin", photosAccepted: 3 });
  await expect(ada.buy()).rejects.toThrow("404 unknown-account");
  expect(await verifier.staff.pin(session.id, "2468")).toMatchObject({
    state: "enrolled",
    receipt: null,
  });
  const large = await ada.buy({}, { amountMinor: 50_000 });
  expect((await verifier.staff.pin(large.id, "2468")).state).toBe("approved");
});

it("adds a phone to an account only with its PIN", async () => {
  const ada = await enrolledCustomer(verifier);
  const second = new Customer(verifier, { account: ada.account });
  const session = await second.enrol({}, {});
  expect(session).toMatchObject({ reason: "confirm-pin", stepUp: "enter-pin" });
  expect((await verifier.staff.pin(session.id, "0000")).state).toBe("step-up");
  expect(stored(ada)).toEqual({ phones: 1, fingerprints: 1 });
  expect((await verifier.staff.pin(session.id, PIN)).state).toBe("enrolled");
  expect(stored(ada)).toEqual({ phones: 2, fingerprints: 2 });
  expect([(await ada.buy()).state, (await second.buy()).state]).toEqual(["approved", "approved"]);
});

it("lets only one of two enrolments choose a new account's PIN", async () => {
  const ada = new Customer(verifier);
  const sessions = [
    await ada.enrol({}, {}),
    await new Customer(verifier, { account: ada.account }).enrol({}, {}),
  ];
  const replies = await Promise.all(sessions.map(({ id }, i) => verifier.staff.pin(id, `111${i}`)));
  expect(replies.map(({ state, reason }) => reason ?? state).sort()).toEqual([
    "confirm-pin",
    "enrolled",
  ]);
  expect(stored(ada)).toEqual({ phones: 1, fingerprints: 1 });
});

it("replaces the PIN when staff give one", async () => {
  const ada = await enrolledCustomer(verifier);
  await ada.enrol({}, { pin: "9999" });
  const { id } = await ada.buy({}, { amountMinor: 50_000 });
  expect((await verifier.staff.pin(id, PIN)).state).toBe("step-up");
  expect((await verifier.staff.pin(id, "9999")).state).toBe("approved");
});

it("gives a phone a second fingerprint for another pixel size", async () => {
  const ada = await enrolledCustomer(verifier);
  await ada.enrol({ width: 5000, sensor: "wide" });
  expect(stored(ada)).toEqual({ phones: 1, fingerprints: 2 });
  expect((await ada.buy({ width: 5000, sensor: "wide" })).state).toBe("approved");
  expect(analyst.compared).toEqual([{ fingerprint: "wide", lookalikes: [] }]);
});

it("asks a weak camera for more photos, and stops once they are enough", async () => {
  const ada = new Customer(verifier);
  const session = await ada.begin({ kind: "enrol", pin: PIN });
  await ada.shoot(session);
  await ada.shoot(session);
  expect(await ada.shoot(session, { weak: true })).toMatchObject({
    photosAccepted: 3,
    photosNeeded: 6,
  });
  expect(await ada.shoot(session)).toMatchObject({
    state: "enrolled",
    photosAccepted: 4,
    photosNeeded: 4,
  });
});

it.each([
  [{ weak: true }, 7],
  [{ unsuitable: true }, 2],
])("rejects %j as an unsuitable camera", async (script, photosAccepted) => {
  const ada = new Customer(verifier);
  expect(await ada.enrol(script)).toMatchObject({
    state: "rejected",
    reason: "unsuitable-camera",
    photosAccepted,
  });
  expect(stored(ada)).toEqual({ phones: 0, fingerprints: 0 });
});

it("compares a phone along with its lookalikes, but not with itself", async () => {
  const ada = new Customer(verifier, { sensor: "twin a" });
  await ada.enrol();
  await new Customer(verifier, { sensor: "twin a", browser: ada.browser }).enrol();
  await new Customer(verifier, { sensor: "twin b" }).enrol();
  await ada.buy();
  expect(analyst.compared).toEqual([{ fingerprint: "twin a", lookalikes: ["twin b"] }]);
});

it("judges any currency against 100 of its units until the shop is set up", async () => {
  const ada = await enrolledCustomer(verifier);
  expect((await ada.buy({}, { amountMinor: 100, currency: "JPY" })).state).toBe("approved");
  expect((await ada.buy({}, { amountMinor: 101, currency: "JPY" })).reason).toBe("over-limit");
});

it("enrols from one photo where the shop asks for that", async () => {
  const quick = await startTestVerifier({ analyst, enrolmentPhotos: 1 });
  onTestFinished(quick.close);
  const session = await new Customer(quick).enrol();
  expect(session).toMatchObject({ state: "enrolled", photosAccepted: 1 });
  expect(session.checks.at(-1)).toMatchObject({ name: "enrolment", outcome: "unavailable" });
});

import { afterAll, beforeAll, expect, test } from "vitest";
import { Identification, LaneReaders, Readers, TakenScan } from "../../main/contract/readers.ts";
import { surveyReaders } from "../../main/scanners/survey.ts";
import { HANDLE_MS } from "../../main/sessions/card-handles.ts";
import { SCAN_MS } from "../../main/sessions/lane-scans.ts";
import { barcode, FakeHid, HONEYWELL, MAGTEK, NEWLAND, swipe } from "../scanners/fake-hid.ts";
import {
  FIRST_RUN,
  placesHolding,
  query,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { Customer, PIN } from "./customer.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const VISA = "4111111111111111";
const LOYALTY = "9900123456785";

// Each test starts where the one before it ended.
const hid = new FakeHid();
let verifier: TestVerifier;
let manager: StaffClient;

beforeAll(async () => {
  verifier = await startTestVerifier({
    analyst: new ScriptedAnalyst(),
    readers: { hid, lookEveryMs: 5 },
  });
  manager = new StaffClient(verifier.staffUrl);
  await manager.call("POST", "/first-run", FIRST_RUN);
  await new Customer(verifier, { account: "ada" }).enrol();
});
afterAll(async () => {
  await verifier.close();
  expect(hid.connections.size).toBe(0);
});

/** Long-polls as the page does. */
async function until(isSo: (state: LaneReaders) => unknown, lane = "1"): Promise<LaneReaders> {
  for (let after = ""; ; ) {
    const state = LaneReaders.parse(await manager.call("GET", `/lanes/${lane}/readers${after}`));
    if (isSo(state)) return state;
    after = `?after=${state.version}`;
  }
}

function untilReady(count: number, lane = "1"): Promise<LaneReaders> {
  return until(({ readers }) => readers.filter(({ remedy }) => !remedy).length === count, lane);
}

async function take(lane = "1"): Promise<TakenScan["scan"]> {
  return TakenScan.parse(await manager.call("POST", `/lanes/${lane}/scan`)).scan;
}

async function identify(text: string, source = "typed"): Promise<Identification> {
  return Identification.parse(await manager.call("POST", "/identify", { text, source }));
}

test("looks for no reader until a page asks, and outlives a HID layer that fails", async () => {
  expect(hid.lists).toBe(0);
  hid.broken = true;
  expect(await until(() => true)).toMatchObject({
    remedy: expect.stringContaining("keyboard mode"),
    readers: [],
  });
  expect(await surveyReaders(hid)).toBeNull();
  await expect.poll(() => hid.lists).toBeGreaterThan(4);
  hid.broken = false;
  await until(({ remedy }) => remedy === null);
  expect(verifier.logLines.filter((line) => line.includes("libudev"))).toHaveLength(1);
});

test("names the remedy for a reader that it may not open, and takes it once it may", async () => {
  hid.forbidden.add("gun");
  hid.plug("keyboard", { ...HONEYWELL, usagePage: 1, usage: 6 });
  hid.plug("silent", { ...HONEYWELL, usagePage: 0xff8c });
  hid.plug("gun", HONEYWELL);
  const { readers } = await until((state) => state.readers.length);
  const finding = { name: "Honeywell 1450g", remedy: expect.stringContaining("plug it in again") };
  expect(readers).toMatchObject([finding]);
  expect(await surveyReaders(hid)).toEqual([finding]);
  hid.forbidden.clear();
  await untilReady(1);
  expect(await surveyReaders(hid)).toEqual([{ ...finding, remedy: null }]);
  expect([...hid.connections.values()]).toEqual(["gun"]);
});

test("hands a scan to its lane only, once, and not when it is stale", async () => {
  const woken = until(({ scanWaiting }) => scanWaiting);
  hid.send("gun", ...barcode("ada"));
  await woken;
  expect(await take("2")).toBeNull();
  expect(await take()).toEqual({ kind: "account", account: "ada", lastFour: null });
  expect(await take()).toBeNull();
  hid.send("gun", ...barcode("ada"));
  verifier.advance(SCAN_MS + 1);
  expect(await take()).toBeNull();
});

test("ends the poll of someone who has signed out meanwhile with 401", async () => {
  const leaving = new StaffClient(verifier.staffUrl);
  await leaving.call("POST", "/sign-in", FIRST_RUN.manager);
  const { version } = await until(() => true);
  const poll = leaving.send("GET", `/lanes/1/readers?after=${version}`);
  await leaving.call("GET", "/lanes/1/readers");
  await leaving.call("POST", "/sign-out");
  hid.send("gun", ...barcode("ada"));
  expect((await poll).status).toBe(401);
  await take();
});

test("drops a scan made during a session, also if that has ended since", async () => {
  const { id } = await verifier.staff.start({ kind: "verify", account: "ada", amountMinor: 5 });
  hid.send("gun", ...barcode("ada"));
  expect(await take()).toBeNull();
  hid.send("gun", ...barcode("ada"));
  await verifier.staff.cancel(id);
  expect(await take()).toBeNull();
});

test("forgets a part that an unplug cut off, and reads again after the replug", async () => {
  hid.send("gun", barcode("x".repeat(60))[0]);
  hid.unplug("gun");
  await until(({ readers }) => readers.length === 0);
  hid.plug("gun", HONEYWELL);
  await untilReady(1);
  hid.send("gun", ...barcode("ada"));
  expect(await take()).toMatchObject({ account: "ada" });
});

test("links a swiped card to an account by its handle, once, and logs it", async () => {
  hid.plug("slot", MAGTEK);
  await untilReady(2);
  hid.send("slot", swipe(["%E?", ";E?"], [1, 1]));
  expect(await take()).toEqual({ kind: "unreadable" });
  hid.send("slot", swipe([`%B${VISA}^LOVELACE/ADA^2912?`, `;${VISA}=2912?`]));
  const { handle, ...told } = await manager.call("POST", "/lanes/1/scan").then(({ scan }) => scan);
  expect(told).toEqual({ kind: "unknown", lastFour: "1111" });
  const link = (account: string) => manager.call("POST", "/cards", { handle, account });
  await expect(link("nobody")).rejects.toThrow("404 unknown-account");
  const known = { kind: "account", account: "ada", lastFour: "1111" };
  expect(await link("ada")).toEqual(known);
  await expect(link("ada")).rejects.toThrow("404 unknown-handle");
  for (const typed of ["4111 1111-1111 1111", `;${VISA}=2912?`])
    expect(await identify(typed)).toEqual(known);
  const logged = query(verifier.dataDir, "select actor from audit_events where event='card-added'");
  expect(logged).toEqual([{ actor: expect.stringMatching(/^staff:/) }]);
});

test("links a new customer's card only when the enrolment succeeds", async () => {
  const grace = new Customer(verifier, { account: "grace" });
  const { handle: late } = await identify(LOYALTY);
  for (const linked of [false, true]) {
    const session = await grace.begin({ kind: "enrol", pin: PIN });
    const { handle } = await identify(LOYALTY);
    const reply = await manager.send("POST", `/sessions/${session.id}/card`, { handle });
    expect(reply.status).toBe(202);
    await (linked ? grace.finish(session) : verifier.staff.cancel(session.id));
    const { enrolmentCard } = await until((state) => state.enrolmentCard?.sessionId === session.id);
    expect(enrolmentCard).toMatchObject({ linked, lastFour: "6785" });
    expect((await identify(LOYALTY)).kind).toBe(linked ? "account" : "unknown");
  }
  const steal = () => manager.call("POST", "/cards", { handle: late, account: "ada" });
  await expect(steal()).rejects.toThrow("409 card-taken");
  verifier.advance(HANDLE_MS);
  await expect(steal()).rejects.toThrow("404 unknown-handle");
});

test("takes typed text for a name first, and a scan for a card first", async () => {
  const { handle } = await identify("ADA");
  await manager.call("POST", "/cards", { handle, account: "grace" });
  expect(await identify("ada", "typed")).toMatchObject({ account: "ada" });
  expect(await identify("ada", "scanned")).toMatchObject({ account: "grace" });
});

test("moves a reader to another lane, which it keeps in another socket", async () => {
  hid.plug("left", { ...NEWLAND, serialNumber: "N1" });
  const { id } = (await untilReady(3)).readers[2];
  const moved = Readers.parse(await manager.call("PUT", `/office/readers/${id}`, { lane: "2" }));
  expect(moved.readers.map(({ lane }) => lane)).toEqual(["1", "1", "2"]);
  hid.unplug("left");
  await until(({ readers }) => readers.length === 0, "2");
  await expect(manager.call("PUT", `/office/readers/${id}`, { lane: "3" })).rejects.toThrow("404");
  hid.plug("right", { ...NEWLAND, serialNumber: "N1" });
  await untilReady(1, "2");
  hid.send("right", ...barcode(LOYALTY, "newland"));
  expect([await take(), await take("2")]).toMatchObject([null, { account: "grace" }]);
  const logged = "select lane from audit_events where event = 'reader-assigned'";
  expect(query(verifier.dataDir, logged)).toEqual([{ lane: "2" }]);
});

test("tells two readers without a serial number apart by their sockets", async () => {
  hid.plug("twin", HONEYWELL);
  const { id } = (await untilReady(3)).readers[2];
  await manager.call("PUT", `/office/readers/${id}`, { lane: "3" });
  hid.send("twin", ...barcode(VISA));
  hid.send("gun", ...barcode(LOYALTY));
  expect([await take("3"), await take()]).toMatchObject([{ account: "ada" }, { account: "grace" }]);
});

test("has written no card's number or holder to its folder or its log", async () => {
  const holds = async (text: string): Promise<boolean> =>
    verifier.logLines.join().includes(text) ||
    (await placesHolding(verifier.dataDir, text)).length > 0;
  const held = await Promise.all(["grace", VISA, LOYALTY, "LOVELACE"].map(holds));
  expect(held).toEqual([true, false, false, false]);
});

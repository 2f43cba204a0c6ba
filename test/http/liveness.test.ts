import { afterAll, beforeAll, expect, it } from "vitest";
import type { MoveCodes, MoveTask } from "../../main/contract/liveness.ts";
import { MAX_RECORDING_BYTES } from "../../main/contract/liveness-rules.ts";
import type { Session } from "../../main/contract/session.ts";
import type { Move } from "../../main/liveness/types.ts";
import { RECORDING_DUE_MS } from "../../main/sessions/limits.ts";
import { drawMove, filmMove } from "../../main/simulator/filming/film.ts";
import { packRecording } from "../../main/simulator/pack-recording.ts";
import { rehearseWatching, watchRecording } from "../../main/workers/watch-recording.ts";
import {
  FIRST_RUN,
  query,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { type Customer, enrolledCustomer, PIN } from "./customer.ts";
import { allowSelfService, Newcomer, pairedKiosk } from "./newcomer.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const LARGE = { amountMinor: 5001 };
const analyst = Object.assign(new ScriptedAnalyst(), { watch: watchRecording });
let verifier: TestVerifier;
let kiosk: StaffClient;
let customer: Customer;
let earlier: Uint8Array;

beforeAll(async () => {
  verifier = await startTestVerifier({ analyst });
  const manager = new StaffClient(verifier.staffUrl);
  await manager.call("POST", "/first-run", FIRST_RUN);
  const required = { livenessAboveMinor: 5000, livenessAtSelfService: true };
  await manager.call("PATCH", "/office/settings/shop", required);
  [kiosk, customer] = [await pairedKiosk(verifier), await enrolledCustomer(verifier)];
  earlier = await packRecording(filmMove(drawMove("test earlier"), "test earlier"));
});
afterAll(() => verifier.close());

const post = ({ phoneUrl }: Session, route: string, body?: Uint8Array, by = customer) =>
  by.browser.send("POST", `${phoneUrl}/liveness/${route}`, body);

/** The phone learns the path, and only the kiosk the codes. */
async function start(session: Session): Promise<Move> {
  const task = (await post(session, "start")) as MoveTask;
  expect(Object.keys(task).sort()).toEqual(["path", "serial"]);
  const { codes } = await kiosk.call<MoveCodes>("GET", `/kiosk/sessions/${session.id}/codes`);
  return { path: task.path, codes };
}

it("asks for no video up to the amount, and for one in any other currency", async () => {
  expect(await customer.buy({}, { amountMinor: 5000 })).toMatchObject({ state: "approved" });
  const foreign = await customer.buy({}, { amountMinor: 1, currency: "CHF" });
  expect(foreign.stepUp).toBe("liveness");
  await verifier.staff.cancel(foreign.id);
});

it("names what is wrong with a recording, and goes on to the video, the PIN and an approval", async () => {
  const session = await customer.buy({}, LARGE);
  await expect(verifier.staff.pin(session.id, PIN)).rejects.toThrow("409 wrong-state");
  await expect(post(session, "recording?serial=0", earlier)).rejects.toThrow("409 wrong-state");
  let move = await start(session);
  for (const [bytes, refusal] of [
    [new Uint8Array(), /400 unusable-recording.*empty/],
    [Buffer.from("a text that is no video"), /400 unusable-recording.*not a/],
    [earlier.subarray(0, -9000), /400 unusable-recording.*cut off/],
    [new Uint8Array(MAX_RECORDING_BYTES + 1), /413 body-too-large.*4096 kB/],
  ] as const)
    await expect(post(session, "recording?serial=0", bytes)).rejects.toThrow(refusal);
  expect((await verifier.staff.session(session.id)).liveness).toEqual({
    attempt: 0,
    hint: null,
    move: 0,
  });

  // The move is random, and a simulated person, like a real one, now and then needs another try.
  for (let serial = 0; ; serial++) {
    const video = await packRecording(filmMove(move, `test ${serial}`));
    if (!(await post(session, `recording?serial=${serial}`, video)).liveness) break;
    move = await start(session);
  }
  expect(await verifier.staff.session(session.id)).toMatchObject({ reason: "after-liveness" });
  const paid = await verifier.staff.pin(session.id, PIN);
  expect(paid).toMatchObject({ state: "approved", reason: "camera-and-pin" });
  expect(paid.checks.at(-1)).toMatchObject({ name: "liveness", outcome: "pass" });
  const logged = (event) =>
    query(
      verifier.dataDir,
      "select detail from audit_events where session_id = ? and event = ? order by seq",
      ...[session.id, event],
    ).map(({ detail }) => JSON.parse(detail));
  expect(logged("photo-judged").map(({ verdict }) => verdict.kind)).toEqual([
    "another-photo",
    "step-up",
  ]);
  expect(
    logged("state-changed")
      .map(({ reason }) => reason)
      .slice(1),
  ).toEqual(["liveness-needed", "after-liveness", "camera-and-pin"]);
});

it("rejects another move's recording", async () => {
  const session = await customer.buy({}, LARGE);
  await start(session);
  expect(await post(session, "recording?serial=0", earlier)).toMatchObject({
    reason: "not-recognised",
  });
  expect(await verifier.staff.session(session.id)).toMatchObject({ reason: "not-live" });
});

it("counts a late recording and a crash as tries, and then needs the PIN and a manager", async () => {
  const session = await customer.buy({}, LARGE);
  await start(session);
  verifier.advance(RECORDING_DUE_MS + 1);
  expect((await post(session, "recording?serial=0", earlier)).liveness.hint).toMatch(/too long/);
  analyst.watch = () => Promise.reject(new Error("The worker crashed."));
  for (const serial of [1, 2]) {
    await start(session);
    await post(session, `recording?serial=${serial}`, earlier);
  }
  analyst.watch = watchRecording;
  const waiting = await verifier.staff.pin(session.id, PIN);
  expect(waiting).toMatchObject({ stepUp: "manager", reason: "liveness-unclear" });
  expect(waiting.checks.at(-1)).toMatchObject({ name: "liveness", outcome: "unavailable" });
  await verifier.staff.cancel(session.id);
});

it("opens no account at the kiosk without the video", async () => {
  await allowSelfService(verifier);
  const newcomer = new Newcomer(verifier);
  const session = await newcomer.finish(await newcomer.arrive(kiosk));
  expect(session).toMatchObject({ stepUp: "liveness", selfService: { liveness: true } });
  expect(await post(session, "skip", undefined, newcomer)).toMatchObject({
    reason: "staff-needed",
  });
});

it("rehearses without an error, which the workers would not report", async () => {
  await expect(rehearseWatching(drawMove("test rehearsal"))).resolves.toBeUndefined();
});

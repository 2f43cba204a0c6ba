import { globalAgent } from "node:https";
import * as fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { isFinal, type Session } from "../../main/contract/session.ts";
import { CHALLENGE_MS, PHOTO_MS } from "../../main/sessions/limits.ts";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { Customer, enrolledCustomer, PIN } from "../http/customer.ts";
import { type Script, ScriptedAnalyst } from "../http/scripted-analyst.ts";
import { lacksPostgres } from "../support/requirements.ts";
import {
  emptyFolder,
  FIRST_RUN,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { at, type Pair, startPair } from "./pair.ts";

type Action =
  | { readonly type: "photo"; readonly script: Partial<Script> }
  | { readonly type: "pin"; readonly pin: string }
  | { readonly type: "wait"; readonly ms: number }
  | { readonly type: "same-photo" | "cancel" };

const FLAWS: Partial<Script>[] = [
  { poor: "blurred" },
  { unusable: "empty" },
  { weak: true },
  { width: 3000 },
  { sensor: "a stranger's" },
  { crashIn: "examine" },
  { crashIn: "compare" },
];

const oneOf = (weight: number, ...actions: Action[]) => ({
  weight,
  arbitrary: fc.constantFrom(...actions),
});
const action = fc.oneof(
  oneOf(10, { type: "photo", script: {} }),
  oneOf(5, ...FLAWS.map((script) => ({ type: "photo", script }) as const)),
  oneOf(6, { type: "pin", pin: PIN }, { type: "pin", pin: "90417263" }),
  // Each reaches a limit exactly or leaves 30 s of it, so the test's own pace decides nothing.
  oneOf(2, { type: "wait", ms: CHALLENGE_MS }, { type: "wait", ms: PHOTO_MS }),
  oneOf(2, { type: "same-photo" }, { type: "cancel" }),
);
const story = fc.record({
  request: fc.constantFrom({}, { amountMinor: 900_000 }, { kind: "enrol" as const }),
  steps: fc.array(fc.record({ action, verifier: fc.nat(1) }), { minLength: 6, maxLength: 12 }),
});
type Story = typeof story extends fc.Arbitrary<infer Value> ? Value : never;

/** Chance seldom completes one. */
const ENROLMENT: Story = {
  request: { kind: "enrol" },
  steps: [
    ...[0, 1, 0].map((verifier) => ({ action: { type: "photo", script: {} } as const, verifier })),
    { action: { type: "pin", pin: PIN }, verifier: 1 },
  ],
};

/** Without what is random or follows the clock. */
function gist({ id, account, phoneUrl, remainingMs, receipt, ...rest }: Session): object {
  return { ...rest, signed: receipt !== null };
}

/** Gives each request's refusal, if any, and the session after it; then the session's audit rows. */
async function play(
  shop: TestVerifier,
  verifiers: readonly TestVerifier[],
  { request, steps }: Story,
): Promise<unknown[]> {
  const ada = "kind" in request ? new Customer(shop) : await enrolledCustomer(shop);
  const session = await ada.begin(request);
  const browser = new PhoneClient(shop.certificate, [ada.browser.cookieHeader], globalAgent);
  let photo: Buffer = Buffer.alloc(0);
  async function act(action: Action, { staff, phoneUrl }: TestVerifier): Promise<unknown> {
    if (action.type === "wait") return shop.advance(action.ms);
    if (action.type === "cancel") return staff.cancel(session.id);
    if (action.type === "pin") return staff.pin(session.id, action.pin);
    if (action.type === "photo") photo = await ada.photo(session, action.script);
    return browser.upload(at(phoneUrl, session.phoneUrl), photo);
  }
  const seen: unknown[] = [];
  for (const { action, verifier } of steps) {
    const refusal = await act(action, verifiers[verifier]).then(
      () => null,
      (error: Error) => error.message,
    );
    const now = await verifiers[1 - verifier].staff.session(session.id);
    seen.push({ action, refusal, ...gist(now) });
    if (isFinal(now.state) && refusal) break;
  }
  await shop.staff.cancel(session.id);
  const logged = "select event from audit_events where session_id = ? order by seq";
  // A refinement comes in its own time.
  const events = query(shop.dataDir, logged, session.id).map(({ event }) => event);
  return [...seen, events.filter((event) => event !== "fingerprint-refined")];
}

describe.skipIf(lacksPostgres())("two verifiers on PostgreSQL", () => {
  let pair: Pair;
  let lone: TestVerifier;

  beforeAll(async () => {
    pair = await startPair();
    lone = await startTestVerifier({
      dataDir: await emptyFolder(),
      analyst: new ScriptedAnalyst(),
    });
    await new StaffClient(lone.staffUrl).call("POST", "/first-run", FIRST_RUN);
  });
  afterAll(async () => {
    await Promise.all([pair.close(), lone.close()]);
    await removeFolder(lone.dataDir);
  });

  it("answer any sequence of a session's requests as one verifier on SQLite does", async () => {
    const endings = new Set<string>();
    const agree = fc.asyncProperty(story, async (told) => {
      const [expected, found] = await Promise.all([
        play(lone, [lone, lone], told),
        play(pair.both, pair.verifiers, told),
      ]);
      expect(found).toEqual(expected);
      endings.add(found.at(-2).state);
    });
    await fc.assert(agree, { seed: 1, numRuns: 10, examples: [[ENROLMENT]] });
    expect([...endings]).toEqual(expect.arrayContaining(["approved", "enrolled", "rejected"]));
  });
});

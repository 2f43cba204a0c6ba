import * as fc from "fast-check";
import { expect, it } from "vitest";
import type { CheckOutcome } from "../../main/contract/checks.ts";
import { isFinal, type SessionKind } from "../../main/contract/session.ts";
import {
  dueInput,
  needsChallenge,
  type SessionInput,
  transition,
} from "../../main/sessions/machine.ts";
import { decideEnrolment, decidePurchase, screenPhoto } from "../../main/sessions/policy.ts";
import { newSession, type SessionRecord } from "../../main/sessions/record.ts";

interface Shot {
  readonly probe: CheckOutcome;
  readonly camera: CheckOutcome;
  readonly forgery: CheckOutcome;
}
type Action = SessionInput | { type: "shot"; shot: Shot } | { type: "wait"; ms: number };
interface Story {
  readonly kind: SessionKind;
  readonly withinLimit: boolean;
  readonly browserKnown: boolean;
  readonly actions: readonly Action[];
}
interface Played {
  readonly history: SessionRecord[];
  readonly applied: SessionInput["type"][];
  /** The shots that counted as evidence. */
  readonly shots: Shot[];
}

const RUNS = { seed: 20_180_218, numRuns: 1500 };
const OPENING: Action[] = [{ type: "claimed", browserHash: "owner" }, { type: "confirmed" }];

const outcome = fc.oneof(
  { weight: 3, arbitrary: fc.constant<CheckOutcome>("pass") },
  { weight: 1, arbitrary: fc.constantFrom<CheckOutcome>("fail", "inconclusive", "unavailable") },
  { weight: 1, arbitrary: fc.constant<CheckOutcome>("inconclusive") },
);
const action: fc.Arbitrary<Action> = fc.oneof(
  {
    weight: 16,
    arbitrary: fc.record({
      type: fc.constant("shot"),
      shot: fc.record({ probe: outcome, camera: outcome, forgery: outcome }),
    }),
  },
  {
    weight: 20,
    arbitrary: fc.constantFrom<Action>(
      { type: "claimed", browserHash: "stranger" },
      { type: "confirmed" },
      { type: "upload-refused", problem: "empty" },
      { type: "photo-received" },
      { type: "pin-chosen" },
      { type: "pin-already-set" },
      { type: "pin-accepted" },
      { type: "pin-refused", triesLeft: 1, lockedForMs: 0 },
      { type: "pin-refused", triesLeft: 0, lockedForMs: 1000 },
      { type: "pin-locked" },
      { type: "manager-approved" },
    ),
  },
  { weight: 2, arbitrary: fc.record({ type: fc.constant("wait"), ms: fc.nat(200_000) }) },
  { weight: 1, arbitrary: fc.constant<Action>({ type: "cancelled", reason: "declined" }) },
);
const story: fc.Arbitrary<Story> = fc.record({
  kind: fc.constantFrom<SessionKind>("verify", "enrol"),
  withinLimit: fc.boolean(),
  browserKnown: fc.boolean(),
  actions: fc
    .tuple(fc.boolean(), fc.array(action, { maxLength: 60, size: "max" }))
    .map(([opened, rest]) => (opened ? [...OPENING, ...rest] : rest)),
});

/** Drives the machine by the policy's verdicts, as the registry does. */
function play({ kind, withinLimit, browserKnown, actions }: Story): Played {
  const minPhotos = kind === "enrol" ? 3 : 2;
  const terms = {
    id: "s",
    account: "ada",
    accountId: "1",
    amountMinor: 5,
    currency: "EUR",
    reference: null,
    lane: "1",
  };
  let session = newSession({ ...terms, kind, withinLimit, minPhotos }, 0);
  let nowMs = 0;
  const played: Played = { history: [session], applied: [], shots: [] };

  function apply(input: SessionInput | null): boolean {
    const next = input && transition(session, input, nowMs);
    if (!input || !next) return false;
    session = next;
    played.history.push(next);
    played.applied.push(input.type);
    if (needsChallenge(next))
      apply({ type: "challenge-issued", serial: next.challengesIssued, width: 4, height: 3 });
    return true;
  }

  function shoot(shot: Shot): void {
    apply({ type: "photo-received" });
    const photos = session.photosAccepted + 1;
    const refused = screenPhoto({ kind: "found", probe: shot.probe, sameMode: true });
    const decided =
      kind === "verify"
        ? decidePurchase({ ...shot, photos, browserKnown, withinLimit })
        : decideEnrolment({
            photos,
            minPhotos,
            photosWanted: 0,
            enrolment: shot.camera,
            pin: browserKnown ? "on-account" : "none",
          });
    if (apply({ type: "photo-judged", verdict: refused ?? decided, checks: [] }) && !refused)
      played.shots.push(shot);
  }

  for (const next of actions) {
    if (next.type === "wait") nowMs += next.ms;
    else if (next.type === "shot") shoot(next.shot);
    else apply(next);
    apply(dueInput(session, nowMs));
  }
  return played;
}

it("never changes a final state, and raises the version with every change", async () => {
  await fc.assert(
    fc.property(story, (told) => {
      const { history } = play(told);
      expect(history.slice(0, -1).some(({ state }) => isFinal(state))).toBe(false);
      expect(history.every(({ version }, index) => version === index + 1)).toBe(true);
    }),
    RUNS,
  );
});

it("lets an override or a code approve any open purchase, and nothing else", async () => {
  const vouchers = [
    [{ type: "manager-override", note: "flat battery", askedBy: "key:1" }, "manager-override"],
    [{ type: "bypass-code-used", codeId: "1", note: "phone lost" }, "bypass-code"],
  ] as const;
  const approvedIn = new Set<string>();
  await fc.assert(
    fc.property(story, fc.constantFrom(...vouchers), fc.nat(), (told, [input, reason], at) => {
      const earlier = told.actions.slice(0, at % (told.actions.length + 1));
      const later = told.actions.slice(earlier.length);
      const before = play({ ...told, actions: earlier }).history.at(-1);
      const { history, applied } = play({ ...told, actions: [...earlier, input, ...later] });
      if (told.kind === "enrol" || isFinal(before.state)) {
        expect(applied).not.toContain(input.type);
        return;
      }
      approvedIn.add(before.analysing ? "analysing" : before.state);
      // Whatever came later, such as the verdict on a photo in analysis, has changed nothing.
      expect(history.at(-1)).toMatchObject({
        state: "approved",
        reason,
        version: before.version + 1,
        challenge: null,
        analysing: false,
        checks: before.checks,
        browserHash: before.browserHash,
      });
    }),
    { ...RUNS, numRuns: 600 },
  );
  expect([...approvedIn].sort()).toEqual(["analysing", "capturing", "step-up", "waiting"]);
});

it("otherwise approves only on camera, forgery, probe and a second factor, or by a manager", async () => {
  const reasons = new Set<string | null>();
  await fc.assert(
    fc.property(story, (told) => {
      const { history, applied, shots } = play(told);
      const { state, reason } = history[history.length - 1];
      if (state !== "approved") return;
      reasons.add(reason);
      expect(told.kind).toBe("verify");
      expect(shots.length).toBeGreaterThanOrEqual(2);
      expect(
        shots.every(({ probe, camera }, i) => probe === "pass" && (i === 0 || camera !== "fail")),
      ).toBe(true);
      if (applied.at(-1) === "manager-approved") {
        expect(shots).toHaveLength(4);
        return;
      }
      expect(shots.at(-1)).toMatchObject({ camera: "pass", forgery: "pass" });
      expect(applied.at(-1) === "pin-accepted" || (told.browserKnown && told.withinLimit)).toBe(
        true,
      );
    }),
    RUNS,
  );
  expect([...reasons].sort()).toEqual(["camera-and-browser", "camera-and-pin", "manager-approved"]);
});

it("enrols only a camera that passed, and on an existing account only with its PIN", async () => {
  let enrolled = 0;
  await fc.assert(
    fc.property(story, (told) => {
      const { history, applied, shots } = play(told);
      if (history[history.length - 1].state !== "enrolled") return;
      enrolled++;
      expect(told.kind).toBe("enrol");
      expect(shots.length).toBeGreaterThanOrEqual(3);
      expect(shots.at(-1)?.camera).toBe("pass");
      if (told.browserKnown) expect(applied.at(-1)).toBe("pin-accepted");
    }),
    RUNS,
  );
  expect(enrolled).toBeGreaterThan(25);
});

it("keeps one owner, spends a challenge on each photo, and bounds photos and retakes", async () => {
  await fc.assert(
    fc.property(story, (told) => {
      const { history, applied } = play(told);
      const last = history[history.length - 1];
      expect(applied.filter((type) => type === "claimed").length).toBeLessThanOrEqual(1);
      expect(applied.filter((type) => type === "photo-received").length).toBeLessThanOrEqual(
        last.challengesIssued,
      );
      expect(last.retakes).toBeLessThanOrEqual(3);
      expect(last.photosAccepted).toBeLessThanOrEqual(told.kind === "enrol" ? 8 : 4);
      expect(history.every(({ state, challenge }) => state === "capturing" || !challenge)).toBe(
        true,
      );
    }),
    RUNS,
  );
});

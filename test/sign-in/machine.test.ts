import * as fc from "fast-check";
import { expect, it } from "vitest";
import { MAX_SIGN_IN_PHOTOS, MAX_WRONG_RECOVERY_CODES } from "../../main/sign-in/limits.ts";
import { advance, type PhotoVerdict, type SignInInput } from "../../main/sign-in/machine.ts";
import type { SignInRecord } from "../../main/store/sign-in/records.ts";

const FRESH: SignInRecord = {
  id: "id",
  signer: { place: "office", staffId: "mara", revision: 0 },
  state: "waiting",
  reason: null,
  version: 1,
  photos: 0,
  wrongCodes: 0,
  hintCode: null,
  host: null,
  mail: "sending",
  expiresAtMs: 100,
  endedAtMs: null,
};

const judged = (verdict: PhotoVerdict): SignInInput => ({
  type: "photo-judged",
  verdict,
  host: null,
  camera: null,
});
const APPROVING = judged({ kind: "approved" });

const harmless = fc.constantFrom<SignInInput>(
  { type: "upload-refused", problem: "empty" },
  { type: "photo-received" },
  judged({ kind: "retake", problem: "doubtful" }),
  judged({ kind: "retake", problem: "analysis-failed" }),
  { type: "code-refused" },
  { type: "mailed", sent: true },
  { type: "mailed", sent: false },
);
const decisive = fc.constantFrom<SignInInput>(
  APPROVING,
  judged({ kind: "rejected", reason: "other-host" }),
  { type: "code-accepted" },
  { type: "cancelled", reason: "declined" },
  { type: "timed-out" },
);
const story = fc.array(
  fc.record({
    input: fc.oneof({ arbitrary: harmless, weight: 12 }, { arbitrary: decisive, weight: 1 }),
    pauseMs: fc.nat(8),
  }),
  { maxLength: 50, size: "max" },
);

it("ends once, approves only for a photo or a code in time, and keeps its limits", async () => {
  const endings = new Set<string>();
  await fc.assert(
    fc.property(story, (steps) => {
      let [record, nowMs] = [FRESH, 0];
      for (const { input, pauseMs } of steps) {
        nowMs += pauseMs;
        const next = advance(record, input, nowMs);
        if (!next) continue;
        const vouched =
          input.type === "code-accepted" || (input === APPROVING && record.photos > 0);
        const waits = next.state === "waiting";
        const rules = {
          onlyWhileWaiting: record.state === "waiting",
          approval: (next.state === "approved") === (vouched && nowMs < FRESH.expiresAtMs),
          expiry: nowMs < FRESH.expiresAtMs || next.state === "expired",
          deadline: next.expiresAtMs === FRESH.expiresAtMs,
          version: next.version === record.version + 1,
          ending: next.endedAtMs === (waits ? null : nowMs) && (next.reason === null) === waits,
          photos: record.photos <= next.photos && next.photos <= MAX_SIGN_IN_PHOTOS,
          codes: record.wrongCodes <= next.wrongCodes,
          lastCode: !waits || next.wrongCodes < MAX_WRONG_RECOVERY_CODES,
        };
        const broken = Object.keys(rules).filter((name) => !rules[name]);
        if (broken.length > 0) throw new Error(`Broken: ${broken}`);
        record = next;
      }
      if (record.reason) endings.add(record.reason);
    }),
    { seed: 8, numRuns: 600 },
  );
  expect([...endings].sort()).toEqual([
    "declined",
    "other-host",
    "photo",
    "recovery-code",
    "timed-out",
    "too-many-retakes",
    "too-many-wrong-codes",
  ]);
});

it("gives no further photo for one whose verdict was lost", () => {
  const spent = { ...FRESH, photos: MAX_SIGN_IN_PHOTOS };
  expect(advance(spent, { type: "photo-received" }, 0).reason).toBe("too-many-retakes");
});

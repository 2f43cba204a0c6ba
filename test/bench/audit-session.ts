import type { CheckResult } from "../../main/contract/checks.ts";
import { needsChallenge, type SessionInput, transition } from "../../main/sessions/machine.ts";
import { newSession, type SessionRecord, unavailable } from "../../main/sessions/record.ts";
import { seededBytes } from "../../main/simulator/random.ts";
import type { AuditEntry } from "../../main/store/audit.ts";
import type { Actor, AuditEvent, Verdict } from "../../main/store/events.ts";

const LIMIT_MINOR = 10_000;
const PROBLEMS = ["blurred", "blurred", "too-far", "dark", "clipped", "code-unreadable"] as const;
/** As long as a real one, which is half of a stored session. */
const RECEIPT = "x".repeat(420);

export class Dice {
  readonly #draw: (count: number) => Buffer;
  #drawn = Buffer.alloc(0);
  #used = 0;

  constructor(seed: number) {
    this.#draw = seededBytes(seed);
  }

  next(): number {
    if (this.#used === this.#drawn.length) [this.#drawn, this.#used] = [this.#draw(4096), 0];
    this.#used += 4;
    return this.#drawn.readUInt32LE(this.#used - 4) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  chance(share: number): boolean {
    return this.next() < share;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  id(): string {
    const hex = (digits: number) =>
      this.below(16 ** digits)
        .toString(16)
        .padStart(digits, "0");
    return `${hex(4)}${hex(4)}-${hex(4)}-4${hex(3)}-a${hex(3)}-${hex(6)}${hex(6)}`;
  }
}

export interface Visit {
  readonly account: { readonly id: string; readonly name: string };
  readonly enrols: boolean;
  readonly reference: string;
  readonly lane: string;
  readonly actor: Actor;
  readonly manager: Actor;
  readonly atMs: number;
}

function judge(session: SessionRecord, dice: Dice): { verdict: Verdict; checks: CheckResult[] } {
  const content = { name: "content", outcome: "pass", score: null, threshold: null } as const;
  if (dice.chance(0.08)) {
    const checks = [{ ...content, outcome: "inconclusive" } as const, unavailable("probe")];
    return { verdict: { kind: "retake", problem: dice.pick(PROBLEMS) }, checks };
  }
  const checks: CheckResult[] = [content];
  const add = (name, outcome, score, threshold) => checks.push({ name, outcome, score, threshold });
  add("probe", "pass", 40 + 600 * dice.next(), 25);
  if (session.photosAccepted + 1 < session.minPhotos)
    return { verdict: { kind: "another-photo", photosNeeded: session.minPhotos }, checks };
  if (session.kind === "enrol") {
    add("enrolment", "pass", 80 + 400 * dice.next(), 70);
    return { verdict: { kind: "enrolled" }, checks };
  }
  if (dice.chance(0.05)) {
    const weak = dice.chance(0.3);
    add("camera", weak ? "inconclusive" : "fail", (weak ? 18 : 0) + 9 * dice.next(), 37);
    checks.push(unavailable("forgery"));
    if (weak) return { verdict: { kind: "step-up", reason: "weak-evidence" }, checks };
    return { verdict: { kind: "rejected", reason: "other-camera" }, checks };
  }
  add("camera", "pass", 60 + 900 * dice.next() ** 2, 37);
  add("forgery", "pass", 0.7 + 0.6 * dice.next(), 1.6 + 0.4 * dice.next());
  if (!session.withinLimit) return { verdict: { kind: "step-up", reason: "over-limit" }, checks };
  return { verdict: { kind: "approved", reason: "camera-and-browser" }, checks };
}

/** Walks one session through the real state machine, and gives the rows that it would leave. */
export function playSession(
  { account, enrols, reference, lane, actor, manager, atMs }: Visit,
  dice: Dice,
): { record: SessionRecord; steps: AuditEntry[] } {
  const amountMinor = enrols ? null : 150 + Math.floor(11_000 * dice.next() ** 3);
  const sale = { kind: enrols ? "enrol" : "verify", amountMinor, currency: "EUR" } as const;
  const who = { id: dice.id(), account: account.name, accountId: enrols ? null : account.id };
  const withinLimit = amountMinor !== null && amountMinor <= LIMIT_MINOR;
  const terms = { ...sale, ...who, reference, lane, withinLimit, minPhotos: enrols ? 3 : 2 };
  let record = newSession(terms, atMs);
  let nowMs = atMs;
  const steps: AuditEntry[] = [];

  function log(event: AuditEvent, by: Actor = "verifier"): void {
    const { id: sessionId, accountId } = record;
    steps.push({ event, actor: by, atMs: nowMs, sessionId, accountId, lane });
  }
  function step(input: SessionInput, by: Actor, afterMs: number): void {
    nowMs += Math.round(afterMs * (0.5 + 2 * dice.next() ** 2));
    const before = record.state;
    record = transition(record, input, nowMs);
    const { state, reason, challengesIssued: serial } = record;
    if (state === "enrolled") record = { ...record, accountId: account.id };
    if (state === "approved") record = { ...record, receipt: RECEIPT };
    log(input.type === "claimed" ? { type: "claimed" } : input, by);
    if (state === "enrolled") log({ type: "account-created" });
    if (state !== before) log({ type: "state-changed", state, reason });
    if (needsChallenge(record))
      step({ type: "challenge-issued", serial, width: 1080, height: 1080 }, "verifier", 0);
  }

  log({ type: "session-started", ...sale }, actor);
  if (dice.chance(0.03)) step({ type: "expired", reason: "timed-out" }, "verifier", 120_000);
  else if (dice.chance(0.02))
    step({ type: "cancelled", reason: "cancelled-by-staff" }, actor, 9000);
  else {
    step({ type: "claimed", browserHash: account.id }, "phone", 5_000);
    if (dice.chance(0.02)) step({ type: "cancelled", reason: "declined" }, "phone", 3_000);
    else step({ type: "confirmed" }, "phone", 2_000);
  }
  while (record.state === "capturing") {
    step({ type: "photo-received" }, "phone", 5_000);
    step({ type: "photo-judged", ...judge(record, dice) }, "verifier", 400);
  }
  if (record.reason === "weak-evidence")
    step({ type: "manager-approved", note: "Known to me" }, manager, 30_000);
  if (record.reason === "over-limit") step({ type: "pin-accepted" }, actor, 6_000);
  return { record, steps };
}

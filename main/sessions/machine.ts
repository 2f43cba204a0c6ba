import { isFinal } from "../contract/session.ts";
import type { SessionEvent, Verdict } from "../store/events.ts";
import { CHALLENGE_MS, MAX_RETAKES, WAITING_MS } from "./limits.ts";
import { beforeVerdict, ruleAfter, whileMoving } from "./liveness/transitions.ts";
import { isOpenPurchase, type SessionRecord, screeningStepOf, stepUpOf } from "./record.ts";
import { allow, allowPhoto, type Changes, end, stepUp, withChecks } from "./record-changes.ts";
import { nextStepOrPhotos, whileScreening } from "./screening/transitions.ts";

/** A claim names its browser, which the audit log leaves out. */
export type SessionInput =
  | Exclude<SessionEvent, { type: "claimed" }>
  | { readonly type: "claimed"; readonly browserHash: string };

function afterVerdict(session: SessionRecord, verdict: Verdict, nowMs: number): Changes {
  const photosAccepted = session.photosAccepted + 1;
  const complete = { photosAccepted, photosNeeded: photosAccepted };
  const moveFirst = beforeVerdict(session.livenessRule, verdict, nowMs);
  if (moveFirst) return { ...complete, ...moveFirst };
  switch (verdict.kind) {
    case "retake":
      if (session.retakes >= MAX_RETAKES) return end("rejected", "too-many-retakes", nowMs);
      return {
        retakes: session.retakes + 1,
        hintCode: verdict.problem,
        ...allowPhoto(session, nowMs),
      };
    case "another-photo":
      return { photosAccepted, photosNeeded: verdict.photosNeeded, ...allowPhoto(session, nowMs) };
    case "step-up":
      return { ...complete, ...stepUp(verdict.reason, nowMs) };
    case "approved":
      return { ...complete, ...end("approved", verdict.reason, nowMs) };
    case "enrolled":
      return { ...complete, ...end("enrolled", null, nowMs) };
    case "rejected":
      return end("rejected", verdict.reason, nowMs);
  }
}

function whileWaiting(session: SessionRecord, input: SessionInput, nowMs: number): Changes | null {
  const claimed = session.browserHash !== null;
  if (input.type === "claimed" && !claimed) {
    return { browserHash: input.browserHash, ...allow(WAITING_MS, nowMs) };
  }
  if (input.type === "confirmed" && claimed)
    return { state: "capturing", ...nextStepOrPhotos(session.screening, nowMs) };
  return null;
}

function whileCapturing(
  session: SessionRecord,
  input: SessionInput,
  nowMs: number,
): Changes | null {
  switch (input.type) {
    case "challenge-issued": {
      if (!needsChallenge(session) || input.serial !== session.challengesIssued) return null;
      const { serial, width, height } = input;
      const challenge = { serial, width, height, expiresAtMs: nowMs + CHALLENGE_MS };
      return { challenge, challengesIssued: serial + 1 };
    }
    case "challenge-withdrawn":
      return session.challenge ? { challenge: null } : null;
    case "upload-refused":
      return { hintCode: input.problem };
    case "photo-received":
      if (!session.challenge || session.analysing) return null;
      return { challenge: null, analysing: true, hintCode: null, ...allowPhoto(session, nowMs) };
    case "photo-lost":
      // No fault of the customer's, so it is not counted as a retake.
      if (!session.analysing) return null;
      return { analysing: false, hintCode: "analysis-failed", ...allowPhoto(session, nowMs) };
    case "photo-judged": {
      if (!session.analysing) return null;
      const livenessRule = ruleAfter(session, input.checks);
      return {
        ...withChecks(session, input.checks),
        livenessRule,
        analysing: false,
        hintCode: null,
        ...afterVerdict({ ...session, livenessRule }, input.verdict, nowMs),
      };
    }
    default:
      return null;
  }
}

function whileSteppingUp(
  session: SessionRecord,
  input: SessionInput,
  nowMs: number,
): Changes | null {
  const awaited = stepUpOf(session);
  if (awaited === "liveness") return whileMoving(session, input, nowMs);
  if (awaited === "manager") {
    return input.type === "manager-approved" ? end("approved", "manager-approved", nowMs) : null;
  }
  if (awaited === "choose-pin") {
    if (input.type === "newcomer-refused")
      return { ...withChecks(session, [input.check]), ...end("rejected", input.reason, nowMs) };
    if (input.type === "pin-already-set" && !session.screening) return stepUp("confirm-pin", nowMs);
    return input.type === "pin-chosen" ? end("enrolled", null, nowMs) : null;
  }
  if (input.type === "pin-accepted") {
    if (session.liveness?.unproven) return stepUp("liveness-unclear", nowMs);
    return session.kind === "enrol"
      ? end("enrolled", null, nowMs)
      : end("approved", "camera-and-pin", nowMs);
  }
  if (input.type === "pin-locked") return end("rejected", "account-locked", nowMs);
  if (input.type !== "pin-refused") return null;
  return input.triesLeft > 0
    ? { pinTriesLeft: input.triesLeft }
    : end("rejected", "wrong-pin", nowMs);
}

function changesFor(session: SessionRecord, input: SessionInput, nowMs: number): Changes | null {
  if (isFinal(session.state)) return null;
  if (input.type === "cancelled" || input.type === "expired")
    return end(input.type, input.reason, nowMs);
  if (input.type === "manager-override" || input.type === "bypass-code-used") {
    const reason = input.type === "manager-override" ? "manager-override" : "bypass-code";
    return isOpenPurchase(session) ? end("approved", reason, nowMs) : null;
  }
  if (session.state === "waiting") return whileWaiting(session, input, nowMs);
  if (screeningStepOf(session)) return whileScreening(session, input, nowMs);
  if (session.state === "capturing") return whileCapturing(session, input, nowMs);
  return whileSteppingUp(session, input, nowMs);
}

/** The session after `input`, or null if its state does not allow that input. */
export function transition(
  session: SessionRecord,
  input: SessionInput,
  nowMs: number,
): SessionRecord | null {
  const changes = changesFor(session, input, nowMs);
  return changes && { ...session, ...changes, version: session.version + 1 };
}

/**
 * While a photo is examined, the next challenge is due only if another photo is sure to be needed.
 * Drawing one in case would take a core from the verdict.
 */
export function needsChallenge(session: SessionRecord): boolean {
  if (session.state !== "capturing" || session.challenge || screeningStepOf(session)) return false;
  return !session.analysing || session.photosAccepted + 1 < session.minPhotos;
}

/** What the passing of time has made due. */
export function dueInput(session: SessionRecord, nowMs: number): SessionInput | null {
  if (isFinal(session.state)) return null;
  if (nowMs >= session.deadlineMs) return { type: "expired", reason: "timed-out" };
  if (session.challenge && nowMs >= session.challenge.expiresAtMs) {
    return { type: "challenge-withdrawn", cause: "expired" };
  }
  return null;
}

import type { CheckName, CheckResult } from "../contract/checks.ts";
import type { HintCode } from "../contract/hints.ts";
import type { ScreeningStep } from "../contract/screening.ts";
import {
  isFinal,
  type Reason,
  type SessionKind,
  type SessionState,
  type StepUp,
} from "../contract/session.ts";
import type { EnrollingStaff } from "../store/sign-in/phones.ts";
import { UNCLAIMED_SELF_SERVICE_MS, WAITING_MS } from "./limits.ts";
import type { Liveness, LivenessRule } from "./liveness/transitions.ts";
import { controlChecks, currentStep, type Screening } from "./screening/progress.ts";

/** What is settled when a session starts. */
export interface SessionTerms {
  readonly id: string;
  readonly kind: SessionKind;
  readonly account: string;
  /** Null until an enrolment has created the account. */
  readonly accountId: string | null;
  readonly amountMinor: number | null;
  readonly currency: string;
  readonly reference: string | null;
  readonly lane: string;
  readonly withinLimit: boolean;
  readonly minPhotos: number;
  /** Only a self-service enrolment has one. */
  readonly screening?: Screening;
  /** Only the enrolment of a phone for the office's sign-in has this. It touches no account. */
  readonly staff?: EnrollingStaff;
  readonly livenessRule?: LivenessRule | undefined;
}

export interface ShownChallenge {
  readonly serial: number;
  readonly width: number;
  readonly height: number;
  readonly expiresAtMs: number;
}

/** All that is stored of a session. Its secrets and pixels are in its `Workspace`. */
export interface SessionRecord extends SessionTerms {
  readonly state: SessionState;
  readonly reason: Reason | null;
  readonly version: number;
  /** The hash of the owner's cookie, once a phone has claimed the session. */
  readonly browserHash: string | null;
  readonly challenge: ShownChallenge | null;
  readonly challengesIssued: number;
  readonly analysing: boolean;
  readonly photosAccepted: number;
  readonly photosNeeded: number;
  readonly retakes: number;
  /** What the account had left after this session's last wrong PIN. */
  readonly pinTriesLeft: number | null;
  readonly hintCode: HintCode | null;
  readonly liveness?: Liveness;
  readonly checks: readonly CheckResult[];
  readonly receipt: string | null;
  /** No photo's deadline is later than this. It is set when the customer confirms. */
  readonly captureEndsAtMs: number | null;
  readonly deadlineMs: number;
  readonly allowedMs: number;
  readonly endedAtMs: number | null;
}

const CHECK_NAMES: Readonly<Record<SessionKind, readonly CheckName[]>> = {
  verify: ["content", "camera", "forgery", "probe"],
  enrol: ["content", "camera", "forgery", "probe", "enrolment"],
};

export function unavailable(name: CheckName): CheckResult {
  return { name, outcome: "unavailable", score: null, threshold: null };
}

export function newSession(terms: SessionTerms, nowMs: number): SessionRecord {
  const { kind, screening } = terms;
  const allowedMs = screening ? UNCLAIMED_SELF_SERVICE_MS : WAITING_MS;
  const screened = screening ? [unavailable("duplicate"), ...controlChecks(screening)] : [];
  return {
    ...terms,
    state: "waiting",
    reason: null,
    version: 1,
    browserHash: null,
    challenge: null,
    challengesIssued: 0,
    analysing: false,
    photosAccepted: 0,
    photosNeeded: terms.minPhotos,
    retakes: 0,
    pinTriesLeft: null,
    hintCode: null,
    checks: [...CHECK_NAMES[kind].map(unavailable), ...screened],
    receipt: null,
    captureEndsAtMs: null,
    deadlineMs: nowMs + allowedMs,
    allowedMs,
    endedAtMs: null,
  };
}

export function stepUpFor(reason: Reason | null): StepUp {
  if (reason === "weak-evidence" || reason === "liveness-unclear") return "manager";
  if (reason === "liveness-needed") return "liveness";
  return reason === "choose-pin" ? "choose-pin" : "enter-pin";
}

export function stepUpOf({ state, reason }: SessionRecord): StepUp | null {
  return state === "step-up" ? stepUpFor(reason) : null;
}

/** The step that the customer is at. No challenge is shown until there is none. */
export function screeningStepOf({ state, screening }: SessionRecord): ScreeningStep | null {
  return state === "capturing" ? currentStep(screening) : null;
}

/** What an override or a bypass code can approve. */
export function isOpenPurchase({ kind, state }: SessionRecord): boolean {
  return kind === "verify" && !isFinal(state);
}

export function ownerOf(session: SessionRecord): string {
  if (session.browserHash === null) throw new Error("No phone has claimed this session.");
  return session.browserHash;
}

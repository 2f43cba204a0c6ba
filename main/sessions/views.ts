import { HINTS } from "../contract/hints.ts";
import { type LivenessProgress, MOVE_HINTS } from "../contract/liveness.ts";
import { controlsOn, type SelfService } from "../contract/screening.ts";
import {
  CustomerReason,
  type KioskSession,
  type PhoneSession,
  type Session,
} from "../contract/session.ts";
import type { Shop } from "../contract/terminal.ts";
import type { Liveness } from "./liveness/transitions.ts";
import { type SessionRecord, screeningStepOf, stepUpOf } from "./record.ts";
import type { Screening } from "./screening/progress.ts";

type Progress = Omit<PhoneSession, "shopName" | "locale" | "reason" | "photosKept">;

function selfService(session: SessionRecord, screening: Screening): SelfService {
  const { modes, attempt, hint, stepsDone, steps } = screening;
  const step = screeningStepOf(session);
  return {
    controls: controlsOn(modes),
    liveness: session.livenessRule === "always",
    screening: step && { step, attempt, hint, stepsDone, stepsInAll: steps.length },
    account: session.state === "enrolled" ? session.account : null,
  };
}

function livenessProgress({ attempt, problem, moving, movesStarted }: Liveness): LivenessProgress {
  return { attempt, hint: problem && MOVE_HINTS[problem], move: moving ? movesStarted - 1 : null };
}

/** Names each field, so that nothing added to the record reaches a screen by accident. */
function progress(session: SessionRecord, nowMs: number): Progress {
  const { hintCode, screening, liveness } = session;
  const stepUp = stepUpOf(session);
  const leftMs = session.endedAtMs === null ? session.deadlineMs - nowMs : 0;
  return {
    kind: session.kind,
    state: session.state,
    version: session.version,
    amountMinor: session.amountMinor,
    currency: session.currency,
    claimed: session.browserHash !== null,
    analysing: session.analysing,
    photosAccepted: session.photosAccepted,
    photosNeeded: session.photosNeeded,
    hint: hintCode && HINTS[hintCode],
    hintCode,
    stepUp,
    ...(liveness && stepUp === "liveness" && { liveness: livenessProgress(liveness) }),
    ...(screening && { selfService: selfService(session, screening) }),
    ...(session.staff && { signInPhone: true }),
    remainingMs: Math.max(0, Math.round(leftMs)),
    allowedMs: session.allowedMs,
  };
}

/** Naming the check that failed would tell a forger what to improve. */
function customerReason({ state, reason, screening }: SessionRecord): CustomerReason | null {
  if (reason === "duplicate-camera") return "already-enrolled";
  const unnamed = screening ? "staff-needed" : "not-recognised";
  return CustomerReason.safeParse(reason).data ?? (state === "rejected" ? unnamed : null);
}

/** Whoever opens a colleague's enrolment confirms their sign-ins, so tills and kiosks get no link to it. */
function linkAtCounter({ staff }: SessionRecord, phoneUrl: string): string {
  return staff ? new URL(phoneUrl).origin : phoneUrl;
}

export function staffView(session: SessionRecord, phoneUrl: string, nowMs: number): Session {
  const { id, account, reference, lane, reason, checks, receipt } = session;
  return {
    id,
    ...progress(session, nowMs),
    account,
    reference,
    lane,
    reason,
    phoneUrl: linkAtCounter(session, phoneUrl),
    checks: [...checks],
    receipt,
  };
}

export function phoneView(
  session: SessionRecord,
  shop: Shop,
  photosKept: boolean,
  nowMs: number,
): PhoneSession {
  const reason = customerReason(session);
  return {
    ...progress(session, nowMs),
    shopName: shop.name,
    locale: shop.locale,
    reason,
    photosKept: photosKept && !session.staff,
  };
}

export function kioskView(session: SessionRecord, phoneUrl: string, nowMs: number): KioskSession {
  const { id, challenge, pinTriesLeft } = session;
  return {
    id,
    ...progress(session, nowMs),
    phoneUrl: linkAtCounter(session, phoneUrl),
    reason: customerReason(session),
    challenge: challenge && {
      serial: challenge.serial,
      width: challenge.width,
      height: challenge.height,
    },
    pinTriesLeft,
  };
}

import type { CheckResult } from "../contract/checks.ts";
import type { PhotoProblem, UploadProblem } from "../contract/hints.ts";
import type { MoveProblem } from "../contract/liveness.ts";
import type { Finding, ScreeningStep } from "../contract/screening.ts";
import type { Reason, SessionKind, SessionState } from "../contract/session.ts";
import type { BackupEvent } from "./events/backup.ts";
import type { ChainEvent } from "./events/chain.ts";
import type { CustomerEvent } from "./events/customers.ts";
import type { BypassEvent } from "./events/overrides.ts";
import type { ReaderEvent } from "./events/readers.ts";
import type { SettingsEvent } from "./events/settings.ts";
import type { SignInEvent } from "./events/sign-in.ts";
import type { TacEvent } from "./events/tacs.ts";
import type { TeamEvent } from "./events/team.ts";

/** Who caused an event. People, keys and kiosks are named by internal id. */
export type Actor =
  "verifier" | "command-line" | "phone" | "nobody" | `${"key" | "staff" | "kiosk"}:${string}`;

/** What one photo means for its session. */
export type Verdict =
  | { readonly kind: "retake"; readonly problem: PhotoProblem }
  | { readonly kind: "another-photo"; readonly photosNeeded: number }
  | { readonly kind: "enrolled" }
  | { readonly kind: "step-up" | "approved" | "rejected"; readonly reason: Reason };

/** What can happen to a session. Each is an input of the state machine and a row of the audit log. */
export type SessionEvent =
  | { readonly type: "claimed" }
  | { readonly type: "confirmed" }
  | { readonly type: "screening-repeated"; readonly step: ScreeningStep; readonly hint: string }
  | {
      readonly type: "screening-judged";
      readonly step: ScreeningStep;
      readonly findings: readonly Finding[];
    }
  /** A self-service enrolment's last look, before its PIN is set, found the phone or the account known. */
  | {
      readonly type: "newcomer-refused";
      readonly reason: Reason;
      readonly check: CheckResult;
      readonly samePhoneId: string | null;
    }
  | {
      readonly type: "challenge-issued";
      readonly serial: number;
      readonly width: number;
      readonly height: number;
    }
  | { readonly type: "challenge-withdrawn"; readonly cause: "expired" | "display-changed" }
  | { readonly type: "upload-refused"; readonly problem: UploadProblem }
  | { readonly type: "photo-received" }
  /** Its verifier went away, or lost the database, before the verdict was written. */
  | { readonly type: "photo-lost" }
  | {
      readonly type: "photo-judged";
      readonly verdict: Verdict;
      readonly checks: readonly CheckResult[];
      readonly samePhoneId?: string;
    }
  | { readonly type: "move-started"; readonly serial: number }
  | {
      readonly type: "recording-judged";
      readonly check: CheckResult;
      readonly problem: MoveProblem | null;
      readonly signs: readonly string[];
    }
  /** The phone, or its owner, cannot make the move. */
  | { readonly type: "liveness-skipped"; readonly check: CheckResult }
  | { readonly type: "pin-chosen" }
  /** Another enrolment gave the account a PIN while this one waited for a new one. */
  | { readonly type: "pin-already-set" }
  | { readonly type: "pin-accepted" }
  /** With `lockedForMs` above 0, this PIN has locked the account. */
  | { readonly type: "pin-refused"; readonly triesLeft: number; readonly lockedForMs: number }
  /** The account was locked, so the PIN was not compared. */
  | { readonly type: "pin-locked" }
  /** The actor is the manager, `note` their reason, and `askedBy` the till that passed it on. */
  | { readonly type: "manager-approved"; readonly note?: string | null; readonly askedBy?: Actor }
  | { readonly type: "manager-override"; readonly note: string; readonly askedBy: Actor }
  /** `note` is the reason for which the code was issued. */
  | { readonly type: "bypass-code-used"; readonly codeId: string; readonly note: string }
  | {
      readonly type: "cancelled";
      readonly reason: "declined" | "cancelled-by-staff" | "cancelled-at-kiosk";
    }
  | {
      readonly type: "expired";
      readonly reason: "timed-out" | "verifier-restarted" | "write-failed";
    };

/** A trial keeps no more photos in this run. */
export interface TrialStop {
  readonly type: "trial-stopped";
  readonly cause: "size-limit" | "disk-low";
}

/** Every row of the audit log. None holds a secret or a customer's name. */
export type AuditEvent =
  | SessionEvent
  | {
      readonly type: "session-started";
      readonly kind: SessionKind;
      readonly amountMinor: number | null;
      readonly currency: string;
      readonly selfService?: true;
      readonly signInPhone?: true;
    }
  | { readonly type: "state-changed"; readonly state: SessionState; readonly reason: Reason | null }
  | { readonly type: "account-created" | "pin-replaced" }
  /** Written before the PIN is compared. */
  | { readonly type: "pin-tried"; readonly inARow: number }
  | { readonly type: "account-locked"; readonly untilMs: number }
  | { readonly type: "account-unlocked"; readonly wasLocked: boolean }
  | { readonly type: "browser-remembered"; readonly phoneId: string }
  | {
      readonly type: "fingerprint-added";
      readonly phoneId: string;
      readonly fingerprintId: string;
      readonly lookalikes: number;
    }
  | { readonly type: "fingerprint-refined"; readonly fingerprintId: string }
  | { readonly type: "profiles-reviewed"; readonly phones: number; readonly reweighted: boolean }
  | { readonly type: "verifier-started" | "verifier-stopped" }
  | { readonly type: "trial-started"; readonly maxBytes: number }
  | TrialStop
  | { readonly type: "trial-cleared"; readonly photos: number }
  | BackupEvent
  | BypassEvent
  | ChainEvent
  | CustomerEvent
  | ReaderEvent
  | SettingsEvent
  | SignInEvent
  | TacEvent
  | TeamEvent;

/** Every line of the log on standard error. */
export type LogEvent =
  | { readonly type: "listening"; readonly staffUrl: string; readonly phoneUrl: string }
  | { readonly type: "certificate-generated"; readonly host: string }
  | { readonly type: "certificate-expiring"; readonly daysLeft: number }
  | {
      readonly type: "session-ended";
      readonly sessionId: string;
      readonly state: SessionState;
      readonly reason: Reason | null;
    }
  | TrialStop
  | { readonly type: "trial-photo-dropped"; readonly sessionId: string }
  | { readonly type: "analysis-failed"; readonly sessionId: string; readonly error: unknown }
  /** `route` is the pattern, since a phone's real path holds its token. */
  | { readonly type: "request-failed"; readonly route: string; readonly error: unknown }
  | {
      readonly type: "task-failed";
      readonly task:
        | "timeouts"
        | "notices"
        | "rate-limits"
        | "refinement"
        | "camera-search"
        | "digests"
        | "certificate"
        | "drawing"
        | "trial"
        | "verdict"
        | "checkpoint"
        | "retention"
        | "backup"
        | "readers"
        | "network"
        | "export"
        | "profiles"
        | "screening"
        | "sign-in"
        | "mail";
      readonly error: unknown;
    };

export type Log = (event: LogEvent) => void;

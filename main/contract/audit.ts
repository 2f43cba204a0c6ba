import { z } from "zod";
import { AuditFilter } from "./audit-filter.ts";
import type { CheckResult } from "./checks.ts";
import type { ControlResult } from "./self-service.ts";
import type { FinalState, Reason, SessionKind, SessionState } from "./session.ts";

/** A misspelt field is refused: ignoring it would show more than was asked for. */
export const AuditQuery = z.strictObject({
  filter: z
    .strictObject(AuditFilter.shape)
    .refine(({ from, to }) => !from || !to || from <= to, "The first day is after the last")
    .default({}),
});

/** `before` is the `next` of the page before. */
export const SessionsQuery = AuditQuery.extend({ before: z.int().min(1).optional() });

/** `routine` adds the steps that most sessions take, which are nine rows in ten. */
export const EventsQuery = SessionsQuery.extend({ routine: z.boolean().default(false) });

export const AUDIT_PAGE_SIZE = 25;

/** Newest first. `next` is null on the last page. */
export interface AuditPage<Item> {
  readonly items: readonly Item[];
  readonly next: number | null;
}

export interface LoggedSession {
  readonly id: string;
  /** Its first row in the log. */
  readonly seq: number;
  readonly kind: SessionKind;
  readonly state: SessionState;
  readonly reason: Reason | null;
  readonly startedAtMs: number;
  readonly endedAtMs: number | null;
  readonly lane: string;
  /** The name of the person or the till that started it. */
  readonly cashier: string;
  /** Only for an enrolment that began at the kiosk. */
  readonly selfService?: true;
  /** Only for the enrolment of the phone with which `cashier` signs in. It has no account. */
  readonly signInPhone?: true;
  /** Null once the customer has been erased, and for a session that has no account. */
  readonly account: string | null;
  readonly reference: string | null;
  readonly amountMinor: number | null;
  readonly currency: string;
  readonly retakes: number;
}

export interface LoggedEvent {
  readonly seq: number;
  readonly atMs: number;
  readonly type: string;
  /** A person's or a till's name, or words such as "Kiosk". */
  readonly actor: string;
  readonly sessionId: string | null;
  readonly lane: string | null;
  /** Absent if the event concerns no customer. Null once the customer has been erased. */
  readonly account?: string | null;
  readonly detail: Readonly<Record<string, unknown>>;
  /** The names of the staff and the tills that `detail` holds the ids of, by id. */
  readonly names: Readonly<Record<string, string>>;
}

export interface JudgedPhoto {
  /** Its `photo-judged` row. */
  readonly seq: number;
  readonly verdict: unknown;
  readonly checks: readonly CheckResult[];
}

export interface JudgedRecording {
  /** Its `recording-judged` or `liveness-skipped` row. */
  readonly seq: number;
  readonly skipped: boolean;
  /** Null if the row is damaged. */
  readonly check: CheckResult | null;
  readonly problem: string | null;
  readonly signs: readonly string[];
}

export interface SessionStory {
  readonly session: LoggedSession;
  readonly photos: readonly JudgedPhoto[];
  /** Oldest first. */
  readonly events: readonly LoggedEvent[];
  /** Only if a video was checked or skipped. */
  readonly recordings?: readonly JudgedRecording[];
  /** Only for self-service. */
  readonly controls?: readonly ControlResult[];
  /** Only if the camera was enrolled already. `account` is null once that phone has been removed. */
  readonly samePhone?: {
    readonly account: { readonly id: string; readonly name: string } | null;
    /** It is another shop's. */
    readonly elsewhere?: true;
  };
}

/** What the filter's `lane` and `cashier` can be. */
export interface AuditChoices {
  readonly lanes: readonly string[];
  readonly cashiers: readonly { readonly actor: string; readonly name: string }[];
}

export type PeriodUnit = "day" | "month" | "year";

export interface OutcomesInPeriod {
  /** Its first day, in the shop's time zone. */
  readonly start: string;
  readonly outcomes: Readonly<Record<FinalState, number>>;
}

export interface TimeTaken {
  /** Each band ends where the next begins. The last has no end. */
  readonly bands: readonly { readonly fromSeconds: number; readonly sessions: number }[];
  /** Half, and nine in ten, took less than this. Null without sessions. */
  readonly medianSeconds: number | null;
  readonly ninthDecileSeconds: number | null;
}

/**
 * The sessions that have ended. `retakes` and `timeTaken` leave out the cancelled and the expired,
 * which stopped part-way, unless the filter asks for that outcome.
 */
export interface AuditSummary {
  readonly unit: PeriodUnit;
  readonly periods: readonly OutcomesInPeriod[];
  /** How many sessions had no retake, one, two and so on. */
  readonly retakes: readonly number[];
  readonly timeTaken: TimeTaken;
}

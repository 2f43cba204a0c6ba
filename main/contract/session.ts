import { z } from "zod";
import { CheckResult } from "./checks.ts";
import { HintCode } from "./hints.ts";
import { LivenessProgress } from "./liveness.ts";
import { ScreeningRefusal, SelfService } from "./screening.ts";

export const SessionKind = z.enum(["enrol", "verify"]);
export type SessionKind = z.infer<typeof SessionKind>;

export const FinalState = z.enum(["approved", "enrolled", "rejected", "cancelled", "expired"]);
export type FinalState = z.infer<typeof FinalState>;

export const SessionState = z.enum(["waiting", "capturing", "step-up", ...FinalState.options]);
export type SessionState = z.infer<typeof SessionState>;

export function isFinal(state: SessionState): state is FinalState {
  return FinalState.safeParse(state).success;
}

/** Why a session is in `step-up`, or why it ended as it did. */
export const Reason = z.enum([
  // step-up
  "new-browser",
  "over-limit",
  "changed-profile",
  "weak-evidence",
  "choose-pin",
  "confirm-pin",
  "liveness-needed",
  "after-liveness",
  "liveness-unclear",
  // approved
  "camera-and-browser",
  "camera-and-pin",
  "manager-approved",
  "manager-override",
  "bypass-code",
  // rejected
  "other-camera",
  "replayed-challenge",
  "foreign-challenge",
  "probe-missing",
  "forged-fingerprint",
  "unsuitable-camera",
  "too-many-retakes",
  "wrong-pin",
  "account-locked",
  ...ScreeningRefusal.options,
  "duplicate-camera",
  "account-exists",
  "not-live",
  // cancelled
  "declined",
  "cancelled-by-staff",
  "cancelled-at-kiosk",
  // expired
  "timed-out",
  "verifier-restarted",
  "write-failed",
]);
export type Reason = z.infer<typeof Reason>;

/** What a session in `step-up` waits for. */
export const StepUp = z.enum(["enter-pin", "choose-pin", "manager", "liveness"]);
export type StepUp = z.infer<typeof StepUp>;

export const Pin = z.string().regex(/^\d{4,8}$/, "A PIN is 4 to 8 digits");
export const DEFAULT_LANE = "1";

/** One line of text that a person typed. */
export function line(maxLength: number): z.ZodString {
  return z
    .string()
    .trim()
    .normalize("NFC")
    .min(1, "Must not be empty")
    .max(maxLength, `At most ${maxLength} characters`)
    .regex(/^\P{Cc}*$/u, "Must not hold control characters");
}

export const AccountName = line(128);
export const Lane = line(32);
export const Currency = z.string().regex(/^[A-Z]{3}$/, "Use an ISO 4217 code, such as EUR");

/** Tills send null or an empty text for a field that they do not use. */
export function omissible<Field extends z.ZodType>(
  field: Field,
): z.ZodOptional<z.ZodType<z.output<Field> | undefined>> {
  return z
    .preprocess((value) => (value === null || value === "" ? undefined : value), field.optional())
    .optional();
}

export const StartSession = z.object({
  kind: SessionKind.describe("`verify` is a purchase."),
  account: AccountName.describe("The till's name for the customer. Case matters."),
  amountMinor: omissible(z.int().min(0)).describe(
    "In the currency's minor unit (ISO 4217). A purchase needs it.",
  ),
  currency: omissible(Currency).describe("By default the shop's."),
  reference: omissible(line(128)).describe("The till's name for the sale. The receipt binds it."),
  lane: omissible(Lane.or(z.int().transform(String))).describe('By default "1".'),
  pin: omissible(Pin).describe("An enrolment sets it as the account's PIN. A purchase ignores it."),
});
export type StartSession = z.infer<typeof StartSession>;

/** The IETF's draft puts the key in quotes, and most clients send it bare. Both are one key. */
export const IdempotencyKey = z
  .string()
  .regex(/^[ -~]{0,255}$/, "Use at most 255 printable ASCII characters")
  .transform((key) => key.replace(/^"(.*)"$/, "$1"))
  .refine((key) => key !== "", "Must not be empty");

export const PinEntry = z.object({ pin: Pin });

/** What every screen may know about a session. It holds no score and no secret. */
const SessionProgress = z.object({
  kind: SessionKind,
  state: SessionState,
  version: z
    .int()
    .describe("Rises with every change. Pass it as `?after=` to wait for the next one."),
  amountMinor: z.int().nullable(),
  currency: Currency,
  claimed: z.boolean().describe("Whether a phone has opened the session."),
  analysing: z.boolean().describe("Whether a photo is being analysed now."),
  photosAccepted: z.int(),
  photosNeeded: z
    .int()
    .describe("How many photos the session expects in all. It rises when the evidence is weak."),
  hint: z.string().nullable().describe("Why the customer must take a photo again."),
  hintCode: HintCode.nullable(),
  stepUp: StepUp.nullable(),
  liveness: LivenessProgress.optional().describe("Only while `stepUp` is `liveness`."),
  selfService: SelfService.optional().describe("Only for an enrolment that began at the kiosk."),
  signInPhone: z
    .literal(true)
    .optional()
    .describe("Only for the enrolment of a phone with which staff sign in. It opens no account."),
  remainingMs: z.int().describe("Time left in the current step. A duration, as clocks may be off."),
  allowedMs: z.int().describe("The current step's full length."),
});

/** A session as staff and till software see it. */
export const Session = SessionProgress.extend({
  id: z.string(),
  account: z.string().describe("In self-service, no account has this number until `enrolled`."),
  reference: z.string().nullable(),
  lane: z.string(),
  reason: Reason.nullable(),
  phoneUrl: z.string().describe("The link in the kiosk's QR code. It is a secret."),
  checks: z.array(CheckResult),
  receipt: z
    .string()
    .nullable()
    .describe("A compact JWS (Ed25519) over an approval; null in every other state."),
});
export type Session = z.infer<typeof Session>;

/** Customers learn what to do next, but not which check stopped them. */
export const CustomerReason = z.enum([
  "not-recognised",
  "unsuitable-camera",
  "too-many-retakes",
  "wrong-pin",
  "account-locked",
  "declined",
  "already-enrolled",
  "staff-needed",
]);
export type CustomerReason = z.infer<typeof CustomerReason>;

export const PhoneSession = SessionProgress.extend({
  shopName: z.string(),
  locale: z.string(),
  /** Whether the shop runs a trial. The page must say so before the customer confirms. */
  photosKept: z.boolean(),
  /** Set if the page is to send its device profile before it confirms. */
  profileWanted: z.literal(true).optional(),
  reason: CustomerReason.nullable(),
});
export type PhoneSession = z.infer<typeof PhoneSession>;

/** `task` is for the step that `session` names. */
export const ScreeningTask = z.object({ session: PhoneSession, task: z.unknown() });
export type ScreeningTask = z.infer<typeof ScreeningTask>;

export const KioskSession = SessionProgress.extend({
  id: z.string(),
  phoneUrl: z.string(),
  reason: CustomerReason.nullable(),
  /** The challenge to show now. `serial` differs for each; the size is in device pixels. */
  challenge: z.object({ serial: z.int(), width: z.int(), height: z.int() }).nullable(),
  /** Set once a wrong PIN has been entered. */
  pinTriesLeft: z.int().nullable(),
});
export type KioskSession = z.infer<typeof KioskSession>;

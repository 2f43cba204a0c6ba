import { z } from "zod";
import {
  BYPASS_CODE_DIGITS,
  MAX_BYPASS_MINUTES,
  MAX_BYPASS_USES,
  MAX_REASON_LENGTH,
} from "./override-limits.ts";
import { line, omissible } from "./session.ts";
import { Credentials } from "./terminal.ts";

const DATE =
  /(?<!\p{Nd})(?:(?:19|20)\d\d([-./])[01]?\d\1[0-3]?\d|[0-3]?\d([-./])[0-3]?\d\2(?:19|20)\d\d)(?!\p{Nd})/gu;
/** The shortest loyalty cards have eight digits, however they are grouped. */
const LONG_NUMBER = /\p{Nd}(?:[\s\p{Pd}\p{Cf}./_]*\p{Nd}){7}/u;

function holdsLongNumber(text: string): boolean {
  return LONG_NUMBER.test(text.normalize("NFKC").replace(DATE, "date"));
}

/** Why a manager let a purchase pass. It goes into the audit log, which cannot be erased. */
export const StatedReason = line(MAX_REASON_LENGTH)
  .refine(
    (text) => text.length > MAX_REASON_LENGTH || !holdsLongNumber(text),
    "Leave out long numbers, such as a card's or a phone's",
  )
  .describe("Kept in the audit log for good. It must hold no account name and no long number.");

export const Override = Credentials.extend({ reason: StatedReason });
export type Override = z.infer<typeof Override>;

export const ManagerApproval = Credentials.extend({ reason: omissible(StatedReason) });
export type ManagerApproval = z.infer<typeof ManagerApproval>;

export const BypassEntry = z.object({
  code: z
    .string()
    .max(32)
    .describe("Nine digits. Spaces and dashes are ignored.")
    .transform((text) => text.normalize("NFKC").replace(/[\s\p{Pd}]/gu, ""))
    .refine(
      (digits) => digits.length === BYPASS_CODE_DIGITS && /^\d+$/.test(digits),
      `A bypass code has ${BYPASS_CODE_DIGITS} digits`,
    ),
});

export const NewBypassCode = z.object({
  reason: StatedReason,
  validMinutes: z.int().min(1).max(MAX_BYPASS_MINUTES, "A code lasts seven days at most"),
  uses: z.int().min(1).max(MAX_BYPASS_USES).default(1),
  /** For each purchase, in the shop's currency. */
  maxAmountMinor: z.int().min(1).nullable().default(null),
});
export type NewBypassCode = z.infer<typeof NewBypassCode>;

export type BypassStatus = "live" | "used-up" | "expired" | "revoked";

export interface BypassCode {
  readonly id: string;
  readonly status: BypassStatus;
  readonly reason: string;
  /** The manager's name. */
  readonly issuedBy: string | null;
  readonly issuedAtMs: number;
  readonly expiresAtMs: number;
  readonly uses: number;
  readonly usesLeft: number;
  readonly maxAmountMinor: number | null;
  readonly currency: string;
}

/** The only reply that holds the code itself. */
export interface IssuedBypassCode extends BypassCode {
  readonly code: string;
}

export interface BypassCodeList {
  /** The live ones first, then the newest. */
  readonly codes: readonly BypassCode[];
  /** Set while wrong guesses keep the account's codes from being tried. */
  readonly lockedUntilMs: number | null;
}

import { z } from "zod";
import { findPaymentNumber, MAX_CARD_CHARACTERS, numberInScan } from "./card-text.ts";
import type { ControlResult } from "./self-service.ts";
import { AccountName, line } from "./session.ts";

/** A telephone number has 15 digits at most (ITU-T E.164). Of the longest, some are payment cards. */
function isTelephone(text: string): boolean {
  const number = text.replace(/ ?(ext\.?|x|#) ?\d{1,6}$/i, "");
  const digits = number.replace(/^00|\D/g, "").length;
  if (digits >= 14 && /^[1-9]/.test(number) && findPaymentNumber(number)) return false;
  return /^\(?\+?[\d\s()./\p{Pd}]+$/u.test(number) && digits >= 3 && digits <= 15;
}

/** An account's name is stored and shown as it is, which a card's number must never be. */
export const NewAccountName = AccountName.refine(
  (name) => !findPaymentNumber(name),
  "Must not be a payment card's number. Use another, and add the card as a card",
);
export const FullName = line(128)
  .regex(/\p{L}/u, "Must have a letter")
  .refine((name) => !/(\d[ -]?){12}/.test(name), "Must not hold a card's number");
export const Email = line(254).regex(
  /^[^\s@<>,;]+@[^\s@<>,;.]+(\.[^\s@<>,;.]+)+$/,
  "Must be one address, such as ada@example.com",
);
export const Telephone = line(40).refine(
  isTelephone,
  "Must be one number of 3 to 15 digits, such as +44 20 7946 0000",
);
export const CardNumber = line(MAX_CARD_CHARACTERS)
  .regex(/^(?=.*\d)[A-Za-z\d\s\p{Pd}]+$/u, "Must be one number, of digits and perhaps letters")
  .refine((number) => !/\d{10}\s+\d{10}/.test(number), "Must be one number, not several")
  .refine(
    (number) => !/[a-z]{3}\s|\s[a-z]{3}/.test(number),
    "Must be the number alone, without words",
  )
  .refine((number) => !/x{4}/i.test(number), "Must be the whole number, with no digit hidden");

function optional(field: z.ZodString): z.ZodType<string | null> {
  return z.preprocess(
    (value) => (typeof value === "string" && value.trim() === "" ? null : value),
    field.nullable().default(null),
  );
}

export const CustomerDetails = z.object({
  fullName: optional(FullName),
  email: optional(Email),
  telephone: optional(Telephone),
});
export type CustomerDetails = z.infer<typeof CustomerDetails>;
export const DETAIL_FIELDS: readonly (keyof CustomerDetails)[] = CustomerDetails.keyof().options;

export const NewCustomer = CustomerDetails.extend({ account: NewAccountName });
export type NewCustomer = z.infer<typeof NewCustomer>;

/** A reader in keyboard mode types a card's whole tracks into the field. */
export const NewCard = z.object({
  number: z
    .string()
    .max(512)
    .transform((text) => numberInScan(text) ?? "")
    .pipe(CardNumber),
});

export const CustomerSearch = z.object({
  text: z.string().max(256).default(""),
  page: z.int().min(0).max(1_000_000).default(0),
});
export type CustomerSearch = z.infer<typeof CustomerSearch>;

export interface CustomerSummary extends CustomerDetails {
  readonly id: string;
  readonly account: string;
  readonly phones: number;
  readonly locked: boolean;
}

export interface CustomerPage {
  readonly customers: readonly CustomerSummary[];
  readonly total: number;
  readonly pages: number;
}

/** Another customer's phone, whose camera shares a pattern with this one's. */
export interface Lookalike {
  readonly phoneId: string;
  /** Both are null for another shop's customer. */
  readonly accountId: string | null;
  readonly account: string | null;
}

export interface CustomerPhone {
  readonly id: string;
  readonly enrolledAtMs: number;
  readonly usedAtMs: number;
  /** One for each size of photo at which the phone is enrolled. */
  readonly fingerprints: readonly { readonly width: number; readonly height: number }[];
  readonly browsers: number;
  readonly lookalikes: readonly Lookalike[];
  /** What the controls found, if it was enrolled at the kiosk. Null if staff enrolled it. */
  readonly selfEnrolment: readonly ControlResult[] | null;
  readonly imeiHashKept: boolean;
}

export interface CustomerCard {
  readonly id: string;
  /** Empty for a number so short that its end would be most of it. */
  readonly lastFour: string;
  readonly addedAtMs: number;
}

export interface Customer extends CustomerDetails {
  readonly id: string;
  readonly account: string;
  readonly createdAtMs: number;
  readonly hasPin: boolean;
  readonly wrongPins: number;
  readonly lockedUntilMs: number | null;
  /** Whether purchases are refused for now, after too many rejections. */
  readonly paused: boolean;
  readonly phones: readonly CustomerPhone[];
  readonly cards: readonly CustomerCard[];
}

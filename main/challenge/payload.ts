import { createHash } from "node:crypto";

/** What the customer agrees to by photographing a challenge. */
export interface TransactionAbstract {
  readonly kind: "enrol" | "verify";
  readonly amountMinor: number | null;
  readonly currency: string;
  readonly reference: string | null;
}

export interface Payload {
  readonly kind: TransactionAbstract["kind"];
  readonly amountMinor: number | null;
  readonly currency: string;
  readonly referenceDigest: string;
  readonly sessionTag: string;
  readonly nonce: string;
  readonly issuedAtSeconds: number;
}

/** 100 bits, at five bits a digit. */
export const NONCE_DIGITS = 20;
/** 40 bits. The verifier compares whole payloads, so the digest only has to name the reference. */
const REFERENCE_DIGITS = 8;
/** 30 bits. The tag only tells a replayed challenge from a foreign one, and both are rejected. */
const SESSION_DIGITS = 6;
/** 35 bits of seconds last until the year 3058. */
const TIME_DIGITS = 7;

/** Every character is in the QR code's alphanumeric set, which keeps the modules large. */
const FORMAT = new RegExp(
  "^GP1:([EV])(0|[1-9]\\d{0,15})?([A-Z]{3}):" +
    [REFERENCE_DIGITS, SESSION_DIGITS, NONCE_DIGITS, TIME_DIGITS]
      .map((digits) => `([0-9A-V]{${digits}})`)
      .join("") +
    "$",
);

/** One base-32 digit from each byte. */
export function digitsOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => (byte % 32).toString(32).toUpperCase()).join("");
}

function digest(text: string, digits: number): string {
  return digitsOf(createHash("sha256").update(text).digest().subarray(0, digits));
}

export function sessionTagOf(sessionId: string): string {
  return digest(`session:${sessionId}`, SESSION_DIGITS);
}

export function referenceDigestOf(reference: string | null): string {
  return digest(reference === null ? "no reference" : `reference:${reference}`, REFERENCE_DIGITS);
}

/** Throws on fields that `parsePayload` would not give back. */
export function formatPayload(payload: Payload): string {
  const kind = payload.kind === "enrol" ? "E" : "V";
  const time = payload.issuedAtSeconds.toString(32).toUpperCase().padStart(TIME_DIGITS, "0");
  const text =
    `GP1:${kind}${payload.amountMinor ?? ""}${payload.currency}:` +
    `${payload.referenceDigest}${payload.sessionTag}${payload.nonce}${time}`;
  const parsed = parsePayload(text);
  if (parsed?.currency !== payload.currency || parsed.nonce !== payload.nonce) {
    throw new RangeError(`Not a challenge's payload: ${text}`);
  }
  return text;
}

/** Null unless `text` is exactly what `formatPayload` writes. */
export function parsePayload(text: string): Payload | null {
  const match = FORMAT.exec(text);
  if (!match) return null;
  const [, kind, amount, currency = "", referenceDigest = "", sessionTag = "", nonce = "", time] =
    match;
  const amountMinor = amount === undefined ? null : Number(amount);
  if (amountMinor !== null && !Number.isSafeInteger(amountMinor)) return null;
  return {
    kind: kind === "E" ? "enrol" : "verify",
    amountMinor,
    currency,
    referenceDigest,
    sessionTag,
    nonce,
    issuedAtSeconds: Number.parseInt(time ?? "", 32),
  };
}

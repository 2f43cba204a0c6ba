import { createHmac } from "node:crypto";
import { SIGN_IN_CODE_PREFIX } from "../contract/address-bar.ts";
import type { Keys } from "../store/keys.ts";

// Both are derived, so the database holds neither. The one says nothing of the other: the waiting
// browser, and so a relay, knows the code, and only the phone knows the link.

function derive(keys: Keys, purpose: string, id: string): Buffer {
  return createHmac("sha256", keys.signIns).update(`${purpose} ${id}`).digest();
}

export function linkToken(keys: Keys, id: string): string {
  return derive(keys, "link", id).subarray(0, 18).toString("base64url");
}

/** Where the phone listener serves a sign-in. */
export function linkPath(keys: Keys, id: string): string {
  return `/p/${linkToken(keys, id)}`;
}

/** The QR code's text. Its 80 bits are in capitals and digits, which keeps the code coarse. */
export function codeText(keys: Keys, id: string): string {
  return SIGN_IN_CODE_PREFIX + derive(keys, "code", id).toString("hex", 0, 10).toUpperCase();
}

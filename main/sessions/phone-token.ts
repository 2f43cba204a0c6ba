import { createHmac } from "node:crypto";
import type { Keys } from "../store/keys.ts";

/** 144 bits cannot be guessed, and keep the pairing QR code coarse enough to scan at a glance. */
const TOKEN_BYTES = 18;

/** The secret in a session's phone link. It is derived, so the database holds only its hash. */
export function phoneToken(keys: Keys, sessionId: string): string {
  const digest = createHmac("sha256", keys.phoneTokens).update(sessionId).digest();
  return digest.subarray(0, TOKEN_BYTES).toString("base64url");
}

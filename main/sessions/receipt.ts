import { createPublicKey, type KeyObject } from "node:crypto";
import { calculateJwkThumbprint, exportJWK, type JWK, SignJWT } from "jose";
import type { SessionRecord } from "./record.ts";

const ALGORITHM = "EdDSA";

/** The public key against which till software checks receipts. */
export async function receiptKey(privateKey: KeyObject): Promise<JWK & { kid: string }> {
  const jwk = await exportJWK(createPublicKey(privateKey));
  return { ...jwk, alg: ALGORITHM, use: "sig", kid: await calculateJwkThumbprint(jwk) };
}

export async function signReceipt(
  privateKey: KeyObject,
  session: SessionRecord,
  nowMs: number,
): Promise<string> {
  const { id: sessionId, account, amountMinor, currency, reference, lane, reason } = session;
  const { kid } = await receiptKey(privateKey);
  return new SignJWT({ sessionId, account, amountMinor, currency, reference, lane, reason })
    .setProtectedHeader({ alg: ALGORITHM, typ: "grainpass-receipt+jwt", kid })
    .setIssuedAt(Math.floor(nowMs / 1000))
    .sign(privateKey);
}

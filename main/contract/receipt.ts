import { z } from "zod";
import { Currency, Reason } from "./session.ts";

export const ReceiptClaims = z
  .object({
    sessionId: z.string(),
    account: z.string(),
    amountMinor: z.int(),
    currency: Currency,
    reference: z.string().nullable(),
    lane: z.string(),
    reason: Reason.extract([
      "camera-and-browser",
      "camera-and-pin",
      "manager-approved",
      "manager-override",
      "bypass-code",
    ]),
    iat: z.int().describe("When it was approved, in seconds since 1970."),
  })
  .describe("The payload of a session's `receipt`. Compare it with the sale.");

export const ReceiptKey = z
  .object({
    kty: z.literal("OKP"),
    crv: z.literal("Ed25519"),
    x: z.string(),
    alg: z.literal("EdDSA"),
    use: z.literal("sig"),
    kid: z.string().describe("The key's thumbprint (RFC 7638). Each receipt's header names it."),
  })
  .describe("The public key for receipts, as a JWK.");

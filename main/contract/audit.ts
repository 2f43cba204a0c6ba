import { z } from "zod";
import { Currency, Reason, SessionKind, SessionState } from "./session.ts";

/** A session as the audit log lists it. */
export const LoggedSession = z.object({
  id: z.string(),
  /** Its first row in the log. */
  seq: z.int(),
  kind: SessionKind,
  state: SessionState,
  reason: Reason.nullable(),
  startedAtMs: z.int(),
  endedAtMs: z.int().nullable(),
  lane: z.string(),
  /** The name of the person or the till that started it. */
  cashier: z.string(),
  /** Null once the customer has been erased. */
  account: z.string().nullable(),
  reference: z.string().nullable(),
  amountMinor: z.int().nullable(),
  currency: Currency,
  retakes: z.int(),
});
export type LoggedSession = z.infer<typeof LoggedSession>;

import { z } from "zod";
import { AccountName, FinalState, Lane } from "./session.ts";

/** Which part of the audit log to show or export. Every field that is given must hold. */
export const AuditFilter = z.object({
  /** The first and the last day, both included, in the shop's time zone. */
  from: z.iso.date().optional(),
  to: z.iso.date().optional(),
  lane: Lane.optional(),
  /** Who started the session or caused the event, as `staff:ID` or `key:ID`. */
  cashier: z.string().max(64).optional(),
  account: AccountName.optional(),
  outcome: FinalState.optional(),
});
export type AuditFilter = z.infer<typeof AuditFilter>;

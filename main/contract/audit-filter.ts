import { z } from "zod";
import { AccountName, FinalState, Lane } from "./session.ts";

export const AuditTopic = z.enum(["sign-ins", "phishing"]);
export type AuditTopic = z.infer<typeof AuditTopic>;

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
  /** Only events of this kind, and so no whole session. */
  about: AuditTopic.optional(),
});
export type AuditFilter = z.infer<typeof AuditFilter>;

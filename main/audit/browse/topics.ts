import type { AuditTopic } from "../../contract/audit-filter.ts";
import type { AuditEvent } from "../../store/events.ts";

/** All are notable, so the index of such rows finds them. */
export const TOPICS: Readonly<Record<AuditTopic, readonly AuditEvent["type"][]>> = {
  phishing: ["phishing-suspected"],
  "sign-ins": [
    "signed-in",
    "signed-out",
    "sign-in-refused",
    "sign-in-waiting",
    "sign-in-photo-judged",
    "sign-in-ended",
    "phishing-suspected",
    "sign-in-mailed",
    "sign-in-mail-failed",
    "recovery-code-refused",
    "recovery-codes-issued",
    "sign-in-code-issued",
    "sign-in-phone-enrolled",
    "sign-in-phone-removed",
    "sign-in-address-changed",
    "sign-in-settings-changed",
    "sign-in-change-refused",
    "password-changed",
    "password-change-refused",
    "password-reset",
  ],
};

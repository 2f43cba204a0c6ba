import type { CheckOutcome } from "../../main/contract/checks.ts";
import type { SessionKind, SessionState } from "../../main/contract/session.ts";
import type { Look } from "./message.tsx";

export const CHECK_OUTCOMES: Readonly<Record<CheckOutcome, Look>> = {
  pass: { title: "Passed", tone: "good", icon: "check" },
  fail: { title: "Failed", tone: "bad", icon: "cross" },
  inconclusive: { title: "Unclear", tone: "warn", icon: "alert" },
  unavailable: { title: "Not checked", tone: "neutral", icon: "dash" },
};

/** The same word, colour and icon on the kiosk, the phone and the cashier's page. */
export function resultLook({ kind, state }: { kind: SessionKind; state: SessionState }): Look {
  switch (state) {
    case "approved":
      return { title: "Approved", tone: "good", icon: "check" };
    case "enrolled":
      return { title: "Phone enrolled", tone: "good", icon: "check" };
    case "rejected":
      return {
        title: kind === "enrol" ? "Not enrolled" : "Not approved",
        tone: "bad",
        icon: "cross",
      };
    case "cancelled":
      return { title: "Cancelled", tone: "neutral", icon: "dash" };
    case "expired":
      return { title: "Expired", tone: "warn", icon: "clock" };
    default:
      throw new Error(`A session that is ${state} has no result.`);
  }
}

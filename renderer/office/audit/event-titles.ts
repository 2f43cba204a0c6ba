import type { LoggedEvent } from "../../../main/contract/audit.ts";
import { spelledOut, wordsFor } from "./session-words.ts";

const TITLES: Readonly<Record<string, string>> = {
  claimed: "A phone opened the session",
  confirmed: "The customer confirmed",
  "challenge-issued": "The kiosk showed a picture",
  "challenge-withdrawn": "The kiosk took its picture down",
  "upload-refused": "A file could not be used as a photo",
  "photo-received": "A photo arrived",
  "photo-judged": "A photo was checked",
  "pin-chosen": "The customer chose a PIN",
  "pin-already-set": "Another enrolment had set the PIN",
  "pin-tried": "A PIN was entered",
  "pin-accepted": "The PIN was right",
  "pin-refused": "The PIN was wrong",
  "pin-locked": "A PIN was refused, as the account was locked",
  "pin-replaced": "The account got a new PIN",
  "manager-approved": "A manager approved the purchase",
  cancelled: "The session was cancelled",
  expired: "The session expired",
  "account-created": "An account was created",
  "account-locked": "The PIN was locked",
  "account-unlocked": "A manager unlocked the PIN",
  "browser-remembered": "A new browser was remembered",
  "fingerprint-added": "A phone was enrolled",
  "fingerprint-refined": "The record of the camera was improved",
  "card-added": "A card was added",
  "card-removed": "A card was removed",
  "verifier-started": "The terminal started",
  "verifier-stopped": "The terminal stopped",
  "trial-started": "A trial began to keep photos",
  "trial-stopped": "The trial stopped keeping photos",
  "trial-cleared": "The trial's photos were deleted",
  "settings-changed": "Settings were changed",
  "key-created": "A till's key was created",
  "staff-added": "A member of staff was added",
  "signed-in": "Signed in",
  "signed-out": "Signed out",
  "sign-in-refused": "A sign-in was refused",
  "manager-refused": "A manager's name or password was wrong",
  "kiosk-paired": "A kiosk was paired",
};

function stateTitle(state: string): string {
  if (state === "capturing") return "The photos began";
  return state === "step-up" ? "More proof was needed" : `Result: ${spelledOut(state)}`;
}

export function eventTitle({ type, detail }: Pick<LoggedEvent, "type" | "detail">): string {
  if (type === "session-started")
    return detail.kind === "enrol" ? "An enrolment was started" : "A purchase was started";
  if (type === "state-changed") return stateTitle(String(detail.state));
  return wordsFor(TITLES, type);
}

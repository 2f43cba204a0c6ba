import type { Reason, Session } from "../../main/contract/session.ts";

/** What happened, then what the cashier does next. */
export const REASON_WORDS: Readonly<Record<Reason, string>> = {
  "new-browser": "The camera matches, but the browser is new, so the PIN is needed.",
  "over-limit": "The camera matches. The amount is above the limit, so the PIN is needed.",
  "weak-evidence": "The photos were too weak to tell whether this is the enrolled phone.",
  "choose-pin": "The photos are good. The customer now chooses a PIN.",
  "confirm-pin": "This account already has a PIN, which is needed to add a phone.",
  "camera-and-browser": "The camera and the browser are the enrolled ones.",
  "camera-and-pin": "The camera matches and the PIN was right.",
  "manager-approved": "A manager approved this.",
  "manager-override": "A manager approved this without the phone's check.",
  "bypass-code": "A bypass code approved this without the phone's check.",
  "other-camera":
    "This is not the enrolled phone. Check the account, or take another form of payment.",
  "replayed-challenge":
    "The photo shows an earlier picture. Start again, and have the customer take a new photo each time.",
  "foreign-challenge": "The photo shows another session's picture. Start again at this kiosk.",
  "probe-missing":
    "The photo shows a copy of the picture, not this kiosk's screen. Take another form of payment and tell a manager.",
  "forged-fingerprint":
    "The photos appear to have been tampered with. Take another form of payment and tell a manager.",
  "unsuitable-camera":
    "This camera cannot be recognised reliably. The customer can try another phone.",
  "too-many-retakes":
    "Too many photos were unclear. Wipe the lens, avoid reflections, and start again.",
  "wrong-pin":
    "The PIN was wrong too many times, and is now locked. A manager can lift that under “Unlock a PIN”.",
  "account-locked":
    "This needs the PIN, which is locked after too many wrong tries. A manager can lift that under “Unlock a PIN”.",
  "changed-profile":
    "The camera matches, but the phone describes itself differently now, so the PIN is needed.",
  "rooted-phone":
    "The phone's system has been unlocked or altered. If you trust the customer, enrol them here.",
  "false-attestation": "The phone's proof of its system is not genuine. Tell a manager.",
  "automated-browser": "A program, not a person, seems to control this browser. Tell a manager.",
  emulator: "This does not seem to be a real phone. If you see that it is, enrol it here.",
  "missing-sensors": "The phone lacks a sensor that self-service needs. Enrol it here.",
  "invalid-imei": "The phone's IMEI number was not a real one. Enrol the phone here.",
  "imei-of-other-model": "The IMEI number belongs to another model of phone. Enrol the phone here.",
  "duplicate-imei":
    "A phone with this IMEI number is enrolled already. Ask whether the customer has an account.",
  "too-far-away": "The phone gave a position away from the shop. Enrol it here.",
  "outside-shop-network":
    "The phone was not on the shop's Wi-Fi. Start again on it, or enrol the phone here.",
  "puzzle-failed":
    "The customer did not finish the two games. Enrol the phone here, which needs none.",
  "replayed-trace": "The phone sent a recording of an earlier game. Tell a manager.",
  "foreign-trace": "The phone sent the moves of another game. Tell a manager.",
  "scripted-trace":
    "The moves in the game seem to come from a program. If you saw the customer play, enrol them here.",
  "control-unavailable":
    "A check that self-service needs could not be made on this phone. Enrol it here.",
  "duplicate-camera": "This phone already has an account. A manager can find it in the audit log.",
  "account-exists": "The account's number was taken meanwhile. Start again.",
  "liveness-needed": "The photos are done. The customer now films the kiosk for six seconds.",
  "after-liveness": "The camera matches. A purchase that needs the video also needs the PIN.",
  "liveness-unclear":
    "The camera matches and the PIN was right, but the video was skipped or unclear.",
  "not-live":
    "The video does not show this phone moving at this kiosk. Take another form of payment and tell a manager.",
  declined: "The customer declined on the phone.",
  "cancelled-by-staff": "Staff or the till's software cancelled this.",
  "cancelled-at-kiosk": "The customer cancelled at the kiosk.",
  "timed-out": "Time ran out. Start again when the customer is ready.",
  "verifier-restarted": "The terminal restarted before this was finished. Start again.",
  "write-failed":
    "The terminal could not save the result, so nothing was approved. Check its disk.",
};

type Explained = Pick<Session, "kind" | "reason" | "stepUp" | "checks" | "signInPhone">;

/** The reason in words, with what the video adds to it. Null without a reason. */
export function explainReason({
  kind,
  reason,
  stepUp,
  checks,
  signInPhone,
}: Explained): string | null {
  if (reason === null) return null;
  if (signInPhone)
    return "No sign-in phone was enrolled. Your colleague can start again in the office.";
  const words = REASON_WORDS[reason];
  const unproven = checks.some(({ name, outcome }) => name === "liveness" && outcome !== "pass");
  if (!unproven) return words;
  if (stepUp === "enter-pin")
    return "The video was skipped or unclear. Call a manager, who must approve after the PIN.";
  if (reason === "weak-evidence") return `${words} The video was skipped or unclear too.`;
  if (reason === "control-unavailable")
    return "The video that self-service needs was skipped or unclear. Enrol the phone here, which needs none.";
  if (reason === "not-live" && kind === "enrol")
    return "The video does not show this phone moving at this kiosk. Tell a manager.";
  return words;
}

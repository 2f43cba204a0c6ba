import type { FinalState, Reason, SessionState } from "../../../main/contract/session.ts";
import type { Look } from "../../ui/message.tsx";

export const OUTCOMES: Readonly<Record<FinalState, Look>> = {
  approved: { title: "Approved", tone: "good", icon: "check" },
  enrolled: { title: "Enrolled", tone: "good", icon: "phone" },
  rejected: { title: "Rejected", tone: "bad", icon: "cross" },
  cancelled: { title: "Cancelled", tone: "neutral", icon: "dash" },
  expired: { title: "Expired", tone: "warn", icon: "clock" },
};

const UNDER_WAY: Look = { title: "Under way", tone: "neutral", icon: "camera" };

export function stateLook(state: SessionState): Look {
  return OUTCOMES[state as FinalState] ?? UNDER_WAY;
}

/** What happened. The till's words for a reason also say what to do, which is past here. */
const REASONS: Readonly<Record<Reason, string>> = {
  "new-browser": "New browser, so the PIN was needed",
  "over-limit": "Above the limit, so the PIN was needed",
  "weak-evidence": "Photos too weak to tell, so a manager was needed",
  "choose-pin": "A PIN had to be chosen",
  "confirm-pin": "The account's PIN was needed",
  "camera-and-browser": "Known camera and browser",
  "camera-and-pin": "Known camera and right PIN",
  "manager-approved": "By a manager",
  "manager-override": "A manager's override",
  "bypass-code": "With a bypass code",
  "other-camera": "Not the enrolled phone",
  "replayed-challenge": "Photo of an earlier picture",
  "foreign-challenge": "Photo of another session's picture",
  "probe-missing": "Photo of a copy of the picture",
  "forged-fingerprint": "Photos were tampered with",
  "unsuitable-camera": "Camera cannot be recognised",
  "too-many-retakes": "Too many unclear photos",
  "wrong-pin": "Too many wrong PINs",
  "account-locked": "The PIN was locked",
  "changed-profile": "The phone's profile had changed, so the PIN was needed",
  "rooted-phone": "Phone is rooted or unlocked",
  "false-attestation": "Phone's proof of its system is not genuine",
  "automated-browser": "Browser is controlled by a program",
  emulator: "Not a real phone",
  "missing-sensors": "A sensor is missing or faulty",
  "invalid-imei": "IMEI is not a real one",
  "imei-of-other-model": "IMEI belongs to another model",
  "duplicate-imei": "IMEI is enrolled already",
  "too-far-away": "Phone's position is away from the shop",
  "outside-shop-network": "Phone was not on the shop's network",
  "puzzle-failed": "Games were not solved",
  "replayed-trace": "Recording of an earlier game",
  "foreign-trace": "Moves of another game",
  "scripted-trace": "Game was played by a program",
  "control-unavailable": "A required check could not be made",
  "duplicate-camera": "Phone already has an account",
  "account-exists": "Account number was taken meanwhile",
  "liveness-needed": "A short video was needed",
  "after-liveness": "The PIN was needed after the video",
  "liveness-unclear": "Video skipped or unclear, so a manager was needed",
  "not-live": "Video was not taken here and now",
  declined: "Declined on the phone",
  "cancelled-by-staff": "At the till",
  "cancelled-at-kiosk": "At the kiosk",
  "timed-out": "Time ran out",
  "verifier-restarted": "The terminal restarted",
  "write-failed": "The result could not be saved",
};

/** "Key revoked" for `key-revoked`, and "Time zone" for `timeZone`. */
export function spelledOut(code: string): string {
  const words = code.replace(/(?<=[a-z])(?=[A-Z])|[-_]/g, " ").toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The words for a code, which may be one from a newer version, or none at all. */
export function wordsFor(
  catalogue: Readonly<Partial<Record<string, string>>>,
  code: string,
): string {
  return (Object.hasOwn(catalogue, code) && catalogue[code]) || spelledOut(code);
}

export function isReason(text: string): boolean {
  return Object.hasOwn(REASONS, text);
}

export function reasonWords(reason: string): string {
  return wordsFor(REASONS, reason);
}

export function durationWords(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000));
  if (seconds < 100) return `${seconds} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 100) return `${minutes} min${seconds % 60 ? ` ${seconds % 60} s` : ""}`;
  return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
}

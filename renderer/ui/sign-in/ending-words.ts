import type { SignInReason } from "../../../main/contract/sign-in.ts";
import type { Look } from "../message.tsx";

export interface Ending extends Look {
  /** What happened, then what to do next. */
  readonly advice: string;
}

const STOPPED = { title: "Sign-in stopped", tone: "bad", icon: "alert" } as const;
const REFUSED = { title: "Not signed in", tone: "bad", icon: "cross" } as const;
const CANCELLED = { title: "Sign-in cancelled", tone: "neutral", icon: "dash" } as const;
const CONFIRMED: Ending = {
  title: "Signing you in",
  tone: "neutral",
  icon: "spinner",
  advice: "This takes a moment.",
};

/** For the computer. A false site can change these words, so the warning that counts is the phone's. */
export const ENDINGS: Readonly<Record<SignInReason, Ending>> = {
  photo: CONFIRMED,
  "recovery-code": CONFIRMED,
  "other-host": {
    ...STOPPED,
    advice:
      "The photo shows an address that is not one of the office's. Close this page, and do as your phone says.",
  },
  "two-bars": {
    ...STOPPED,
    advice: "The photo shows two address bars. Close this page, and do as your phone says.",
  },
  "other-code": {
    ...STOPPED,
    advice: "The photo shows another sign-in's code. Close this page, and do as your phone says.",
  },
  "other-camera": {
    ...REFUSED,
    advice:
      "The photo was not taken by the camera that you enrolled. Sign in again, and use that phone's main camera. If you have a new phone, use a recovery code.",
  },
  "too-many-retakes": {
    ...REFUSED,
    advice:
      "None of the photos was clear enough. Wipe the lens, make this window larger, and sign in again.",
  },
  "too-many-wrong-codes": {
    ...REFUSED,
    advice:
      "Too many codes were wrong. Sign in again with your phone, or sign in at the terminal itself.",
  },
  declined: {
    ...CANCELLED,
    advice: "“This is not me” was pressed on the phone. If that was a mistake, sign in again.",
  },
  abandoned: { ...CANCELLED, advice: "Sign in again when you are ready." },
  replaced: {
    ...CANCELLED,
    advice:
      "Your password was entered again in another browser. If that was not you, change it at the terminal.",
  },
  withdrawn: {
    ...CANCELLED,
    advice: "It waited too long, or your password, role or phone was changed. Sign in again.",
  },
  "timed-out": {
    title: "Time ran out",
    tone: "warn",
    icon: "clock",
    advice: "Have your phone at hand, and sign in again.",
  },
};

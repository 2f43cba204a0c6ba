import type { PhoneSignIn, SignInReason } from "../../../main/contract/sign-in.ts";
import { ENDINGS } from "../../ui/sign-in/ending-words.ts";
import type { Plain } from "../plain-screen.tsx";

type Place = PhoneSignIn["place"];

/** What the photo showed, for the endings that point to a false site. */
export const PHISHING_SIGNS = {
  "other-host": "The address in your photo is not this shop's:",
  "two-bars": "Your photo shows two address bars. A false site may draw one that looks right.",
  "other-code":
    "Your photo shows another sign-in's code. Someone else may be signing in with your password.",
} as const;

export function isPhishing(reason: SignInReason): reason is keyof typeof PHISHING_SIGNS {
  return reason in PHISHING_SIGNS;
}

/** Whether the ending may mean that someone else has the password. */
export function isWarning(reason: SignInReason): boolean {
  return isPhishing(reason) || ["declined", "replaced", "too-many-wrong-codes"].includes(reason);
}

export const CHANGE_PASSWORD: Readonly<Record<Place, string>> = {
  office: "Change your password at the terminal itself.",
  site: "Type the shop's address yourself, and change your password there.",
};

const SIGNED_IN = { title: "Sign-in confirmed", tone: "good", icon: "check" } as const;

export function phoneEnding(
  reason: Exclude<SignInReason, keyof typeof PHISHING_SIGNS>,
  place: Place,
): Plain {
  const change = CHANGE_PASSWORD[place];
  const advice = {
    photo: "Go on in the browser that you photographed.",
    "recovery-code": `A recovery code was used. Was that not you? ${change}`,
    "other-camera":
      "This is not the camera that was enrolled. Sign in again, and take the photo with that phone's main camera.",
    "too-many-retakes":
      "None of the photos was clear enough. Wipe the lens, and enter your password again.",
    "too-many-wrong-codes": `Too many wrong recovery codes were typed. Was that not you? ${change}`,
    declined: `Nobody was let in, but someone knows your password. ${change}`,
    abandoned: "It was cancelled in the browser where it began.",
    replaced: `Your password was entered again, which began a new sign-in. Was that not you? ${change}`,
    withdrawn: "Your password or your details were changed meanwhile. Sign in again.",
    "timed-out": "Enter your password again to get a new try.",
  }[reason];
  const approved = reason === "photo" || reason === "recovery-code";
  return { ...(approved ? SIGNED_IN : ENDINGS[reason]), advice };
}

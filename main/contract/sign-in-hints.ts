import type { SignInProblem } from "./sign-in.ts";

/** What the phone shows: the cause, then what to do next. */
export const SIGN_IN_HINTS: Readonly<Record<SignInProblem, string>> = {
  "no-bar":
    "We could not find the address bar. Move closer, with the top left of the browser window in view.",
  "no-host": "The address bar shows no address. Click on the page, and take the photo again.",
  "too-small":
    "The address is too small or blurred to read. Turn the phone sideways, move closer, and tap to focus.",
  doubtful:
    "We could not read the address for certain. Turn the phone sideways, move closer, and hold still.",
  elided: "A part of the address is hidden. Widen the browser window, and get it all in view.",
  "no-code":
    "We could not find the square code. Get it in view. If the page shows none, do not go on.",
  "code-elsewhere": "The square code must be in the same window as the address bar, below it.",
  "weak-camera":
    "We could not recognise this camera yet. Fill the view with the browser window, without zoom.",
  "different-mode": "Use the same lens and photo size as when you set this phone up.",
  "analysis-failed": "We could not check that photo. Please take it again.",
};

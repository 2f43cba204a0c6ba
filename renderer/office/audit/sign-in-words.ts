import type { SignInProblem, SignInReason } from "../../../main/contract/sign-in.ts";
import { outcomeWords } from "../self-service/control-words.ts";
import { readScore } from "./score.ts";
import { wordsFor } from "./session-words.ts";

const REASONS: Readonly<Record<SignInReason, string>> = {
  photo: "The photo passed",
  "recovery-code": "A recovery code, or a code from the terminal",
  "other-host": "The address bar showed another site",
  "two-bars": "The photo showed two address bars",
  "other-code": "The page showed another sign-in's code",
  "other-camera": "Not the enrolled phone",
  "too-many-retakes": "Too many unclear photos",
  "too-many-wrong-codes": "Too many wrong recovery codes",
  declined: "Declined on the phone",
  abandoned: "Given up at the computer",
  replaced: "A newer sign-in took its place",
  withdrawn: "The person's password, role or phone changed meanwhile",
  "timed-out": "Time ran out",
};

const PROBLEMS: Readonly<Record<SignInProblem, string>> = {
  "no-bar": "No address bar was found",
  "no-host": "The address bar showed no address",
  "too-small": "The address was too small or blurred",
  doubtful: "The address could not be read for certain",
  elided: "A part of the address was hidden",
  "no-code": "The sign-in's square code was not found",
  "code-elsewhere": "The square code was not below the address bar",
  "weak-camera": "The photo was too weak to tell the camera",
  "different-mode": "Another lens or photo size",
  "analysis-failed": "The terminal could not check it",
};

const FACTORS = {
  photo: "A photo of the browser",
  code: "A recovery code, or a code from the terminal",
  terminal: "The terminal's own window",
};

const PLACES = { office: "The office or the till", site: "The shop's web site" };

type Catalogue = Readonly<Record<string, string>>;

/** A sign-in's fields share their names with a session's, but not their codes. */
const FIELDS: ReadonlyMap<string, readonly [label: string, Catalogue]> = new Map<
  string,
  readonly [string, Catalogue]
>([
  ["place", ["To", PLACES]],
  ["problem", ["Retake", PROBLEMS]],
  ["reason", ["Reason", REASONS]],
  ["by", ["Confirmed by", FACTORS]],
]);

function cameraWords(check: unknown, locale: string): string {
  const { outcome, score, threshold } = Object(check);
  if (typeof score !== "number" || typeof threshold !== "number") return outcomeWords(outcome);
  const read = readScore({ name: "camera", outcome, score, threshold }, locale);
  return `${outcomeWords(outcome)} (score ${read.score}, threshold ${read.threshold})`;
}

/** For a field of a sign-in's event. Null if it reads like any other event's. */
export function signInFact(
  field: string,
  value: unknown,
  locale: string,
): { label: string; text: string } | null {
  if (value === null) return null;
  // The start of the id ties the rows of one sign-in together.
  if (field === "signInId") return { label: "Sign-in", text: `#${String(value).slice(0, 8)}` };
  if (field === "host") return { label: "The address bar showed", text: String(value) };
  if (field === "camera") return { label: "Camera", text: cameraWords(value, locale) };
  const known = FIELDS.get(field);
  return known ? { label: known[0], text: wordsFor(known[1], String(value)) } : null;
}

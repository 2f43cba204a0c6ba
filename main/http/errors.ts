import type { z } from "zod";
import type { Refusal, Result } from "../sessions/refusal.ts";

const REFUSALS = {
  "unknown-session": [404, "There is no such session."],
  "unknown-account": [404, "No phone is enrolled for this account. Enrol one first."],
  "account-elsewhere": [
    409,
    "This account belongs to another shop of the chain. It can be changed here once the customer has paid here with their phone.",
  ],
  "amount-required": [400, "amountMinor: A purchase needs an amount."],
  "wrong-state": [409, "The session is not waiting for this."],
  "already-claimed": [409, "Another phone has already opened this session."],
  "no-challenge": [409, "The session is not showing this challenge now."],
  "drawing-failed": [503, "The challenge could not be drawn. Try again."],
  "photo-in-progress": [429, "A photo is still being checked. Wait for its result."],
  "too-many-bad-uploads": [429, "Too many files could not be used. Wait a minute, then try again."],
  "too-many-rejections": [
    429,
    "Too many purchases on this account were rejected. Try again in a few minutes.",
  ],
  "idempotency-key-reused": [
    422,
    "This Idempotency-Key was used for another request. Use a new key for each sale.",
  ],
  "wrong-code": [403, "That is not a bypass code of this account. Check the code and the account."],
  "code-expired": [403, "This bypass code has expired. A manager can issue a new one."],
  "code-used-up": [403, "This bypass code has been used up. A manager can issue a new one."],
  "code-revoked": [403, "This bypass code has been revoked. Ask a manager."],
  "amount-not-covered": [403, "This bypass code does not cover this amount. Ask a manager."],
  "too-many-wrong-codes": [
    429,
    "Too many bypass codes were refused on this account. Ask a manager for a new code.",
  ],
  "self-service-off": [403, "This shop enrols phones at the till. Please ask the cashier."],
  "lane-in-use": [409, "This kiosk is in use. Please try again when it is free."],
  "malformed-answer": [400, "The answer is not of the form that this step asks for."],
  "too-many-moves": [409, "The video was started too often. Please go on without it."],
  busy: [503, "The terminal is busy. Try again in a moment."],
} as const satisfies Record<Refusal, readonly [number, string]>;

const ERRORS = {
  ...REFUSALS,
  "invalid-request": [400, "The request is not valid."],
  "upload-interrupted": [400, "The upload was interrupted. Send the photo again."],
  unauthorised: [401, "Sign in, or send an API key as `Authorization: Bearer KEY`."],
  "kiosk-not-paired": [401, "This screen is not paired with a lane."],
  "wrong-credentials": [401, "The name or the password is wrong."],
  "not-a-manager": [403, "That is not a manager's name and password."],
  "not-allowed": [403, "Your role does not allow this."],
  "first-shop-only": [
    403,
    "The whole chain shares this, so only a manager of its first shop can change it.",
  ],
  "set-up-elsewhere": [
    403,
    "A chain's shop gets its first manager from the command: grainpass shop add",
  ],
  "cross-origin": [403, "This request must come from the terminal's own pages."],
  "wrong-host": [403, "Open the terminal at 127.0.0.1 or localhost."],
  "not-owner": [403, "This browser has not opened this session."],
  "not-found": [404, "There is no such route."],
  "unknown-sign-in": [404, "There is no such sign-in."],
  "too-slow": [408, "The request came too slowly. Check the connection, and try again."],
  "already-set-up": [409, "The shop is already set up. Sign in."],
  "no-site-hosts": [409, "No web site is set up. A manager adds its host under Sign-in."],
  "no-code": [409, "The sign-in has ended, and has no code to show."],
  "too-many-requests": [429, "There were too many requests. Try again in a moment."],
  "too-many-guesses": [429, "There were too many wrong passwords. Try again later."],
  "headers-too-large": [431, "The request's headers are too large."],
  "internal-error": [500, "The terminal could not do that. Its log has the cause."],
  "cannot-save": [
    503,
    "The terminal cannot write to its disk, which may be full. Free some space, and try again.",
  ],
  "database-unavailable": [503, "The terminal cannot reach its database. Try again in a moment."],
  stopping: [503, "The terminal is stopping. Try again in a moment."],
  "pages-missing": [503, "The pages have not been built. Run `npm run build`."],
} as const;

export type ErrorCode = keyof typeof ERRORS;

interface Details {
  readonly message?: string;
  readonly fields?: object;
  readonly retryAfterMs?: number | undefined;
}

type Catalogue = Readonly<Record<string, readonly [status: number, message: string]>>;

/** Ends a request with `{code, message}` and any further fields. */
export class HttpError extends Error {
  readonly code: string;
  readonly status: number;
  readonly fields: object;
  readonly retryAfterMs: number | undefined;

  constructor(code: ErrorCode, details?: Details);
  constructor(code: string, details: Details | undefined, catalogue: Catalogue);
  constructor(code: string, details: Details = {}, catalogue: Catalogue = ERRORS) {
    const [status, usualMessage] = catalogue[code] ?? ERRORS["internal-error"];
    super(details.message ?? usualMessage);
    this.code = code;
    this.status = status;
    this.fields = details.fields ?? {};
    this.retryAfterMs = details.retryAfterMs;
  }
}

/** Makes the errors that only one group of routes gives. */
export function errorsOf<const Own extends Catalogue>(
  catalogue: Own,
): (code: keyof Own & string, details?: Details) => HttpError {
  return (code, details) => new HttpError(code, details, catalogue);
}

export function unwrap<T>(result: Result<T>): T {
  if (!result.ok) throw new HttpError(result.refusal, { retryAfterMs: result.retryAfterMs });
  return result.value;
}

export function parse<T>(schema: z.ZodType<T>, input: unknown): T {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(
    ({ path, message }) => `${path.join(".") || "body"}: ${message}`,
  );
  throw new HttpError("invalid-request", { message: problems.join("; ") });
}

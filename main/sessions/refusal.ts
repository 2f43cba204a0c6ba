/** Why a request changed nothing. */
export type Refusal =
  | "unknown-session"
  | "unknown-account"
  | "account-elsewhere"
  | "amount-required"
  | "wrong-state"
  | "already-claimed"
  | "no-challenge"
  | "drawing-failed"
  | "photo-in-progress"
  | "too-many-bad-uploads"
  | "too-many-rejections"
  | "idempotency-key-reused"
  | "wrong-code"
  | "code-expired"
  | "code-used-up"
  | "code-revoked"
  | "amount-not-covered"
  | "too-many-wrong-codes"
  | "self-service-off"
  | "lane-in-use"
  | "malformed-answer"
  | "too-many-moves"
  | "busy";

export type Result<T> =
  | { readonly ok: true; readonly value: T }
  | { readonly ok: false; readonly refusal: Refusal; readonly retryAfterMs?: number | undefined };

export function ok<T>(value: T): Result<T> {
  return { ok: true, value };
}

export function refuse(refusal: Refusal, retryAfterMs?: number): Result<never> {
  return { ok: false, refusal, retryAfterMs };
}

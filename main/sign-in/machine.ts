import type { CheckResult } from "../contract/checks.ts";
import type { UploadProblem } from "../contract/hints.ts";
import type { SignInProblem, SignInReason, SignInStage } from "../contract/sign-in.ts";
import type { SignInRecord } from "../store/sign-in/records.ts";
import { MAX_SIGN_IN_PHOTOS, MAX_WRONG_RECOVERY_CODES } from "./limits.ts";

export type PhotoVerdict =
  | { readonly kind: "approved" }
  | { readonly kind: "retake"; readonly problem: SignInProblem }
  | {
      readonly kind: "rejected";
      readonly reason: "other-host" | "two-bars" | "other-code" | "other-camera";
    };

export interface PhotoJudgement {
  readonly verdict: PhotoVerdict;
  readonly host: string | null;
  readonly camera: CheckResult | null;
}

export type SignInInput =
  | { readonly type: "upload-refused"; readonly problem: UploadProblem }
  | { readonly type: "photo-received" }
  | ({ readonly type: "photo-judged" } & PhotoJudgement)
  | { readonly type: "code-accepted" | "code-refused" }
  | { readonly type: "mailed"; readonly sent: boolean }
  | {
      readonly type: "cancelled";
      readonly reason: "declined" | "abandoned" | "replaced" | "withdrawn";
    }
  | { readonly type: "timed-out" };

type Change = Partial<SignInRecord>;

function ending(state: SignInStage, reason: SignInReason): Change {
  return { state, reason, hintCode: null };
}

function afterPhoto({ photos }: SignInRecord, verdict: PhotoVerdict): Change {
  if (verdict.kind === "approved") return ending("approved", "photo");
  if (verdict.kind === "rejected") return ending("rejected", verdict.reason);
  if (photos >= MAX_SIGN_IN_PHOTOS) return ending("rejected", "too-many-retakes");
  return { hintCode: verdict.problem };
}

function changeFor(record: SignInRecord, input: SignInInput): Change | null {
  switch (input.type) {
    case "upload-refused":
      return { hintCode: input.problem };
    case "photo-received":
      if (record.photos >= MAX_SIGN_IN_PHOTOS) return ending("rejected", "too-many-retakes");
      return { photos: record.photos + 1, hintCode: null };
    case "photo-judged":
      return record.photos === 0
        ? null
        : { host: input.host, ...afterPhoto(record, input.verdict) };
    case "code-accepted":
      return ending("approved", "recovery-code");
    case "code-refused": {
      const wrongCodes = record.wrongCodes + 1;
      if (wrongCodes < MAX_WRONG_RECOVERY_CODES) return { wrongCodes };
      return { wrongCodes, ...ending("rejected", "too-many-wrong-codes") };
    }
    case "mailed":
      return { mail: input.sent ? "sent" : "failed" };
    case "cancelled":
      return ending("cancelled", input.reason);
    case "timed-out":
      return ending("expired", "timed-out");
  }
}

/** Null if the input changes nothing. Once the time is up, any input expires the sign-in. */
export function advance(
  record: SignInRecord,
  input: SignInInput,
  nowMs: number,
): SignInRecord | null {
  if (record.state !== "waiting") return null;
  const change = changeFor(record, nowMs >= record.expiresAtMs ? { type: "timed-out" } : input);
  if (!change) return null;
  const endedAtMs = change.state ? nowMs : null;
  return { ...record, ...change, endedAtMs, version: record.version + 1 };
}

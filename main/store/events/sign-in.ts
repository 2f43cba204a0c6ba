import type { CheckResult } from "../../contract/checks.ts";
import type { SignInProblem, SignInReason, SignInStage } from "../../contract/sign-in.ts";

export type SignInEvent =
  | {
      readonly type: "sign-in-waiting";
      readonly signInId: string;
      readonly place: "office" | "site";
    }
  /** `host` is what the address bar showed. `camera` is null if the photo failed before it. */
  | {
      readonly type: "sign-in-photo-judged";
      readonly signInId: string;
      readonly host: string | null;
      readonly camera: CheckResult | null;
      readonly problem: SignInProblem | null;
    }
  /** A rejection that points to phishing has a type of its own, so that it can be searched for. */
  | {
      readonly type: "sign-in-ended" | "phishing-suspected";
      readonly signInId: string;
      readonly staffId?: string;
      readonly state: SignInStage;
      readonly reason: SignInReason | null;
    }
  | { readonly type: "sign-in-mailed" | "sign-in-mail-failed"; readonly signInId: string }
  | { readonly type: "recovery-code-refused"; readonly signInId: string }
  | {
      readonly type:
        | "sign-in-phone-enrolled"
        | "sign-in-phone-removed"
        | "sign-in-address-changed"
        | "recovery-codes-issued"
        | "sign-in-code-issued";
      readonly staffId: string;
    }
  | { readonly type: "sign-in-change-refused" }
  | {
      readonly type: "sign-in-settings-changed";
      readonly changes: object;
      readonly before: object;
    };

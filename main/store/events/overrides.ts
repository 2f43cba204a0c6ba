import type { BypassStatus } from "../../contract/override.ts";

/** Why a bypass code approved nothing. With `locked`, it was not compared. */
export type BypassRefusal = "locked" | "wrong" | "amount" | Exclude<BypassStatus, "live">;

/** `note` is the reason as the manager wrote it. */
export type BypassEvent =
  | {
      readonly type: "bypass-code-issued";
      readonly codeId: string;
      readonly note: string;
      readonly expiresAtMs: number;
      readonly uses: number;
      readonly maxAmountMinor: number | null;
      readonly currency: string;
    }
  /** Written before the code is compared. */
  | { readonly type: "bypass-code-tried"; readonly inARow: number }
  | {
      readonly type: "bypass-code-refused";
      readonly cause: BypassRefusal;
      readonly codeId: string | null;
    }
  | { readonly type: "bypass-code-revoked"; readonly codeId: string };

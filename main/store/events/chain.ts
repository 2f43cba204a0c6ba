import type { AuditFilter } from "../../contract/audit-filter.ts";
import type { Finding } from "../../contract/audit-proof.ts";

export type ChainEvent =
  /** Tells a log whose checkpoints were all deleted from one that never had any. */
  | { readonly type: "signing-started" }
  /** `first` of as many as `findings`. The checkpoints hold them all. */
  | { readonly type: "break-found"; readonly first: Finding; readonly findings: number }
  | { readonly type: "break-acknowledged"; readonly findings: number; readonly reason: string }
  | {
      readonly type: "retention-started";
      readonly retentionDays: number;
      readonly beforeMs: number;
    }
  | { readonly type: "retention-finished"; readonly rows: number; readonly sessions: number }
  /** The filter's account is a customer's name, so the row says only that there was one. */
  | {
      readonly type: "audit-exported";
      readonly format: string;
      readonly filter: Omit<AuditFilter, "account">;
      readonly oneAccount: boolean;
    };

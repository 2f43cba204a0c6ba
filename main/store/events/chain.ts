import type { AuditFilter } from "../../contract/audit-filter.ts";
import type { Finding } from "../../contract/audit-proof.ts";

export type ChainEvent =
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

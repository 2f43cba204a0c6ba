import type { ChainReport } from "../../contract/audit-proof.ts";
import type { BackupProblem, BackupSchedule } from "../../contract/backup.ts";

export type BackupEvent =
  | { readonly type: "backup-made"; readonly bytes: number; readonly encrypted: boolean }
  | { readonly type: "backup-failed"; readonly problem: BackupProblem }
  | { readonly type: "backups-pruned"; readonly files: number }
  | { readonly type: "backup-schedule-changed"; readonly schedule: BackupSchedule }
  | { readonly type: "backup-folder-accepted" }
  | { readonly type: "shop-moved"; readonly rows: number; readonly renamed: number }
  | { readonly type: "backup-encryption-changed"; readonly encrypted: boolean }
  | {
      readonly type: "backup-restored";
      readonly takenAtMs: number;
      readonly auditLog: ChainReport["status"];
    };

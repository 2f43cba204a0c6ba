import type { BackupStatus } from "../contract/backup.ts";
import type { Db } from "../store/schema.ts";
import { readBackupSetting } from "./setting.ts";

export type { BackupStatus };

export async function backupStatus(db: Db): Promise<BackupStatus> {
  const { schedule, key, lastSuccess, lastFailure } = await readBackupSetting(db);
  return {
    scheduled: schedule.enabled,
    folder: schedule.folder,
    encrypted: key !== null,
    lastSuccess,
    lastFailure,
  };
}

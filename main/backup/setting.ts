import type { BackupSchedule, BackupStatus } from "../contract/backup.ts";
import { type AuditEntry, appendAudit } from "../store/audit.ts";
import type { Db } from "../store/schema.ts";
import { readSetting, writeSetting } from "../store/settings.ts";

/** Enough to encrypt a backup, and not to read one. */
export interface BackupKey {
  /** An age recipient. */
  readonly recipient: string;
  /** Its identity, encrypted with the passphrase, in base64. */
  readonly sealedIdentity: string;
}

export interface BackupSetting extends Pick<BackupStatus, "lastSuccess" | "lastFailure"> {
  readonly schedule: BackupSchedule;
  readonly key: BackupKey | null;
  /** The schedule owes nothing for times up to this one. Null until it has first looked. */
  readonly coveredUntilMs: number | null;
}

const DEFAULTS: BackupSetting = {
  schedule: { enabled: true, time: "03:00", folder: null, keep: 7 },
  key: null,
  coveredUntilMs: null,
  lastSuccess: null,
  lastFailure: null,
};

export async function readBackupSetting(db: Db): Promise<BackupSetting> {
  const stored = await readSetting(db, "backup");
  return { ...DEFAULTS, ...(JSON.parse(stored ?? "{}") as Partial<BackupSetting>) };
}

export function changeBackupSetting(
  db: Db,
  changes: Partial<BackupSetting>,
  entry?: AuditEntry,
): Promise<void> {
  return db.transaction().execute(async (tx) => {
    const changed = { ...(await readBackupSetting(tx)), ...changes };
    await writeSetting(tx, "backup", JSON.stringify(changed));
    if (entry) await appendAudit(tx, entry);
  });
}

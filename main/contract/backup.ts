import { z } from "zod";
import { line } from "./session.ts";

export const MIN_PASSPHRASE_LENGTH = 12;
export const MAX_KEPT_BACKUPS = 365;

export const BackupSchedule = z.object({
  enabled: z.boolean(),
  /** On the shop's clock. */
  time: z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, "Use a time such as 03:00"),
  /** A full path on the verifier's machine. Null is `backups` in the data folder. */
  folder: line(1024).nullable(),
  keep: z.int().min(1).max(MAX_KEPT_BACKUPS),
});
export type BackupSchedule = z.infer<typeof BackupSchedule>;

export const Passphrase = z
  .string()
  .min(MIN_PASSPHRASE_LENGTH, `Use at least ${MIN_PASSPHRASE_LENGTH} characters`)
  .max(256, "At most 256 characters")
  .regex(/^\P{Cc}*$/u, "Must not hold control characters");

/** Null stops encrypting. */
export const BackupEncryption = z.object({ passphrase: Passphrase.nullable() });

export type BackupProblem =
  | "folder-missing"
  | "folder-unmarked"
  | "folder-unsuitable"
  | "file-exists"
  | "no-space"
  | "cannot-write"
  | "cannot-read"
  | "already-running"
  | "interrupted"
  | "damaged"
  | "newer"
  | "wrong-passphrase"
  | "folder-in-use"
  | "holds-a-shop"
  | "unexpected";

export const CHAIN_BACKUP =
  "This shop is kept in a chain's PostgreSQL database, which Grainpass neither backs up nor restores. The backup is a pg_dump of that database, together with the key file.";

export interface BackupTrouble {
  readonly problem: BackupProblem;
  /** The cause and the remedy, in sentences for a manager. */
  readonly message: string;
}

export interface BackupStatus {
  /** Whether the daily backup is on. */
  readonly scheduled: boolean;
  /** The daily backup's folder. Null is `backups` in the data folder, and so on the same disk. */
  readonly folder: string | null;
  readonly encrypted: boolean;
  /** By the schedule, the office or the command. */
  readonly lastSuccess: { readonly atMs: number; readonly bytes: number } | null;
  /** Of a backup into the schedule's folder. Null again once one has succeeded there. */
  readonly lastFailure: (BackupTrouble & { readonly atMs: number }) | null;
}

export interface BackupFile {
  readonly name: string;
  readonly atMs: number;
  readonly bytes: number;
  readonly encrypted: boolean;
}

export interface BackupOverview extends BackupStatus {
  readonly schedule: BackupSchedule;
  readonly dataDir: string;
  /** The folder in use, also where it is the default. */
  readonly path: string;
  readonly running: boolean;
  /** Null while the schedule is off. In the past while a backup is overdue. */
  readonly nextAtMs: number | null;
  /** Newest first. */
  readonly files: readonly BackupFile[];
  /** Why the folder cannot be used now. */
  readonly folderTrouble: BackupTrouble | null;
}

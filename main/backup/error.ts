import type { BackupProblem, BackupTrouble } from "../contract/backup.ts";
import { errorCode, StartupError } from "../store/startup-error.ts";

/** Something that the operator can put right. The message says what, and how. */
export class BackupError extends Error {
  override readonly name = "BackupError";
  readonly problem: BackupProblem;

  constructor(problem: BackupProblem, message: string) {
    super(message);
    this.problem = problem;
  }
}

/** Puts a system's refusal to write into words. Any other error stays as it is. */
export function writeError(error: unknown, folder: string): unknown {
  const code = errorCode(error);
  if (code === "ENOSPC" || code === "EDQUOT" || code === "SQLITE_FULL")
    return new BackupError("no-space", `The disk of ${folder} is full. Free some space.`);
  if (code === "EFBIG") {
    const remedy = "A drive formatted as FAT32 takes no file over 4 GB: use exFAT or NTFS.";
    return new BackupError("cannot-write", `The backup is too large for ${folder}. ${remedy}`);
  }
  if (!/^(E[A-Z]+$|SQLITE_(IOERR|CANTOPEN|READONLY))/.test(code)) return error;
  const remedy = "Check that its drive is connected, and that Grainpass may write there.";
  return new BackupError("cannot-write", `Cannot write to ${folder} (${code}). ${remedy}`);
}

export function readError(error: unknown, path: string): BackupError {
  const cause = errorCode(error) === "ENOENT" ? "it is not there" : errorCode(error);
  return new BackupError("cannot-read", `Cannot read ${path} (${cause}).`);
}

export function troubleOf(error: unknown): BackupTrouble {
  if (error instanceof BackupError) return { problem: error.problem, message: error.message };
  if (error instanceof StartupError) return { problem: "damaged", message: error.message };
  const cause = error instanceof Error ? error.message : "no cause is known";
  return { problem: "unexpected", message: `The backup failed (${cause}). Try again.` };
}

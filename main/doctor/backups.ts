import { backupStatus } from "../backup/status.ts";
import type { Finding } from "../contract/health.ts";
import { DAY_MS } from "../network/identity.ts";
import { check, fail, pass, unavailable, type Verdicts, warn } from "./finding.ts";
import type { Situation } from "./situation.ts";

/** A daily backup, on a till that may be off over a long weekend. */
const STALE_DAYS = 4;

/** Only what has gone wrong with the daily backup. */
export async function judgeBackupFailure({ db }: Situation): Promise<Verdicts> {
  const status = db && (await backupStatus(db));
  if (!status?.scheduled || !status.lastFailure) return [];
  return fail("The last backup failed.", status.lastFailure.message);
}

async function judgeBackups(situation: Situation): Promise<Verdicts> {
  const { db, nowMs, onPostgres } = situation;
  if (onPostgres) {
    return unavailable(
      "Grainpass neither makes nor sees the backups of a PostgreSQL database.",
      "See that pg_dump runs, and that the key file is kept with its dumps.",
    );
  }
  if (!db) return unavailable("There is no database that tells of backups.", "See Records.");
  const failure = [await judgeBackupFailure(situation)].flat();
  if (failure.length > 0) return failure;
  const { scheduled, folder, lastSuccess } = await backupStatus(db);
  const remedy = scheduled
    ? "Make one now in the office, under Backups."
    : "Turn the daily backup on in the office, under Backups.";
  if (!lastSuccess) return warn("No backup has been made yet.", remedy);
  const days = Math.max(0, Math.floor((nowMs - lastSuccess.atMs) / DAY_MS));
  const age = `The last backup is ${["less than a day", "1 day"][days] ?? `${days} days`} old`;
  if (days >= STALE_DAYS) return warn(`${age}.`, remedy);
  if (!scheduled || folder !== null) return pass(`${age}.`);
  return warn(
    `${age}, but the daily ones are on the same disk as the shop's data.`,
    "Choose a folder on another disk in the office, under Backups.",
  );
}

export function checkBackups(situation: Situation): Promise<Finding[]> {
  return check("backups", "backups", () => judgeBackups(situation));
}

import { existsSync } from "node:fs";
import { access, constants, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Finding } from "../contract/health.ts";
import { readKeys } from "../store/keys.ts";
import { DATABASE_FILE, KEY_FILE } from "../store/open.ts";
import { readSetting } from "../store/settings.ts";
import { errorCode, StartupError } from "../store/startup-error.ts";
import { check, fail, pass, unavailable, type Verdicts, warn } from "./finding.ts";
import type { Situation } from "./situation.ts";

/** A fingerprint takes megabytes: room for some dozens of enrolments, and for some hundreds. */
const FAIL_BELOW_BYTES = 200e6;
const WARN_BELOW_BYTES = 2e9;

/** The data folder, or before the first start the folder in which it will be made. */
function nearestFolder(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestFolder(dirname(path));
}

export async function judgeSpace({ dataDir, system, onPostgres }: Situation): Promise<Verdicts> {
  if (onPostgres) {
    return unavailable(
      "The room on PostgreSQL's disk is not checked. When it is full, no purchase can be approved.",
      "Watch it on the database's machine.",
    );
  }
  const bytes = await system.freeBytes(nearestFolder(dataDir));
  const size = bytes < 1e9 ? `${Math.floor(bytes / 1e6)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
  if (bytes >= WARN_BELOW_BYTES) return pass(`The disk has ${size} free.`);
  return (bytes < FAIL_BELOW_BYTES ? fail : warn)(
    `The disk has only ${size} free. When it is full, no purchase can be approved.`,
    "Free some space, for instance by moving old backups to another disk.",
  );
}

async function judgeAccess({ dataDir }: Situation): Promise<Verdicts> {
  const database = join(dataDir, DATABASE_FILE);
  for (const path of [nearestFolder(dataDir), ...(existsSync(database) ? [database] : [])]) {
    try {
      await access(path, constants.R_OK | constants.W_OK);
    } catch (error) {
      return fail(
        `${path} cannot be written to (${errorCode(error)}).`,
        "Run this as the user that the terminal runs as. If you did, give that user the folder.",
      );
    }
  }
  return pass(`${dataDir} can be ${existsSync(dataDir) ? "written to" : "created"}.`);
}

async function judgeKeys({ dataDir, db, keysFile }: Situation): Promise<Verdicts> {
  const path = keysFile ?? join(dataDir, KEY_FILE);
  if (!db) return unavailable("There is no database to check the keys against.", "See Records.");
  const restore = "Restore it from the same backup as the database.";
  const keys = await readKeys(path).catch((error: unknown) => {
    if (error instanceof StartupError) return "unreadable" as const;
    throw error;
  });
  if (keys === "unreadable")
    return fail(`The key file ${path} is damaged or unreadable.`, `Check its owner. ${restore}`);
  if (!keys) return fail(`The key file ${path} is missing.`, restore);
  if (keys.check !== (await readSetting(db, "key-check")))
    return fail(`The key file ${path} belongs to another database.`, restore);
  if (process.platform === "win32") {
    return unavailable(
      "The key file fits the database. Who may read it is not checked on Windows.",
      `See under Properties, Security that only the terminal's user can read ${path}.`,
    );
  }
  return ((await stat(path)).mode & 0o077) === 0
    ? pass("The key file fits the database, and only its owner can read it.")
    : fail(`Other users of this machine have access to ${path}.`, "Give it mode 600, with chmod.");
}

export async function checkDisk(situation: Situation): Promise<Finding[]> {
  return [
    ...(await check("disk", "space", () => judgeSpace(situation))),
    ...(await check("disk", "access", () => judgeAccess(situation))),
    ...(await check("disk", "keys", () => judgeKeys(situation))),
  ];
}

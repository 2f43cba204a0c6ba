import { sql } from "kysely";
import type { Finding } from "../contract/health.ts";
import { MIGRATIONS } from "../store/migrations.ts";
import type { Db } from "../store/schema.ts";
import { errorCode } from "../store/startup-error.ts";
import { hasDatabase, openToRead } from "./database.ts";
import { check, fail, pass, type Verdicts, warn } from "./finding.ts";

const DAMAGED = fail(
  "The database is damaged.",
  "Stop the terminal, keep a copy of its data folder, and restore the latest backup.",
);

async function judgeDatabase(dataDir: string, use: (db: Db) => void): Promise<Verdicts> {
  if (!(await hasDatabase(dataDir))) {
    return warn(
      `There is no shop in ${dataDir}.`,
      "Start `grainpass` to set one up, or name the shop's folder with --data.",
    );
  }
  try {
    const db = await openToRead(dataDir);
    use(db);
    const { rows } = await sql<{ quick_check: string }>`pragma quick_check(1)`.execute(db);
    if (rows[0]?.quick_check !== "ok") return DAMAGED;
    const versions = await sql<{ user_version: number }>`pragma user_version`.execute(db);
    return (versions.rows[0]?.user_version ?? 0) > MIGRATIONS.length
      ? fail("The database was written by a newer Grainpass.", "Update Grainpass.")
      : pass("The database is sound.");
  } catch (error) {
    if (/^SQLITE_(NOTADB|CORRUPT)/.test(errorCode(error))) return DAMAGED;
    throw error;
  }
}

/** Reads everything, so it can take minutes. It has its own connection, and holds no till up. */
export async function checkRecords(dataDir: string, _signal?: AbortSignal): Promise<Finding[]> {
  let db: Db | undefined;
  try {
    return await check("records", "database", () =>
      judgeDatabase(dataDir, (opened) => {
        db = opened;
      }),
    );
  } finally {
    await db?.destroy();
  }
}

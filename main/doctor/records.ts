import { join } from "node:path";
import { sql } from "kysely";
import { verifyAuditLog } from "../audit/chain/verify.ts";
import type { Finding } from "../contract/health.ts";
import { readKeys } from "../store/keys.ts";
import { MIGRATIONS } from "../store/migrations.ts";
import { KEY_FILE, type Store } from "../store/open.ts";
import type { Db } from "../store/schema.ts";
import { readSetting } from "../store/settings.ts";
import { errorCode } from "../store/startup-error.ts";
import type { Opening } from "./database.ts";
import { check, fail, pass, unavailable, type Verdict, type Verdicts, warn } from "./finding.ts";

const DAMAGED = fail(
  "The database is damaged.",
  "Stop the terminal, keep a copy of its data folder, and restore the latest backup.",
);

async function migrationsOf(db: Db): Promise<number> {
  const { rows } = await sql<{ user_version: number }>`pragma user_version`.execute(db);
  return rows[0]?.user_version ?? 0;
}

async function judgeDatabase(db: Db): Promise<Verdicts> {
  const { rows } = await sql<{ quick_check: string }>`pragma quick_check(1)`.execute(db);
  if (rows[0]?.quick_check !== "ok") return DAMAGED;
  return (await migrationsOf(db)) > MIGRATIONS.length
    ? fail("The database was written by a newer Grainpass.", "Update Grainpass.")
    : pass("The database is sound.");
}

export async function judgeShopLog(
  store: Store,
  dataDir: string,
  signal?: AbortSignal,
): Promise<Verdict> {
  const { status, summary } = await verifyAuditLog(store, dataDir, { signal });
  if (status === "intact" || status === "acknowledged") return pass(summary);
  const keep = store.cluster
    ? "Have a dump of the database kept"
    : "Keep a copy of the data folder";
  return status === "broken"
    ? fail(summary, `${keep} as it is, then see the office's audit log.`)
    : unavailable(summary, "Start the terminal once, so that it signs the log.");
}

async function judgeAuditLog(
  db: Db,
  dataDir: string,
  keysFile: string,
  signal?: AbortSignal,
): Promise<Verdicts> {
  if ((await migrationsOf(db)) !== MIGRATIONS.length) {
    return unavailable(
      "The audit log is in the format of another version of Grainpass.",
      "Start the terminal once, and check again.",
    );
  }
  const keys = await readKeys(keysFile);
  if (!keys || keys.check !== (await readSetting(db, "key-check")))
    return unavailable("The audit log cannot be checked without its keys.", "See Disk.");
  return judgeShopLog({ db, keys }, dataDir, signal);
}

/** Reads everything, so it can take minutes, and must not share the tills' connection. */
export async function checkRecords(
  dataDir: string,
  opening: Opening,
  signal?: AbortSignal,
  keysFile: string = join(dataDir, KEY_FILE),
): Promise<Finding[]> {
  const noShop = warn(
    `There is no shop in ${dataDir}.`,
    "Start `grainpass` to set one up, or name the shop's folder with --data.",
  );
  const database = await check("records", "database", async () => {
    try {
      const db = await opening;
      return db ? await judgeDatabase(db) : noShop;
    } catch (error) {
      if (/^SQLITE_(NOTADB|CORRUPT)/.test(errorCode(error))) return DAMAGED;
      throw error;
    }
  });
  const sound = database.every(({ outcome }) => outcome === "pass") && (await opening);
  const auditLog = await check("records", "audit-log", () =>
    sound
      ? judgeAuditLog(sound, dataDir, keysFile, signal)
      : unavailable("The audit log cannot be checked without a sound database.", "See above."),
  );
  return [...database, ...auditLog];
}

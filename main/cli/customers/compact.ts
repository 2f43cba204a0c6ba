import { existsSync } from "node:fs";
import { join } from "node:path";
import { sql } from "kysely";
import { lockDataFolder } from "../../store/data-folder.ts";
import { DATABASE_FILE, openStore } from "../../store/open.ts";
import type { StoreOptions } from "../../store/place.ts";
import { errorCode } from "../../store/startup-error.ts";
import { asUsageError, type StoreFlags } from "../data-option.ts";
import { locate } from "../shop-store.ts";
import { UsageError } from "../usage-error.ts";

async function vacuum(dataDir: string, options: StoreOptions): Promise<void> {
  // It holds the database for as long as copying takes, so no till may depend on it meanwhile.
  const unlock = lockDataFolder(dataDir);
  try {
    const { db } = await openStore(dataDir, options);
    await sql`vacuum`.execute(db).finally(() => db.destroy());
  } finally {
    unlock();
  }
}

export async function compactDatabase(where: string | StoreFlags): Promise<void> {
  const { dataDir, options, onPostgres } = await locate(where);
  if (onPostgres) {
    throw new UsageError(
      "This compacts SQLite only. On PostgreSQL, stop the verifiers and run: vacuumdb --full",
    );
  }
  const path = join(dataDir, DATABASE_FILE);
  if (!existsSync(path)) throw new UsageError(`${path} does not exist. Check --data.`);
  await vacuum(dataDir, options).catch((error: unknown) => {
    if (errorCode(error) !== "SQLITE_FULL") asUsageError(error);
    throw new UsageError(`${path} is unchanged: the disk needs room for twice its size.`);
  });
  process.stdout.write(`Compacted ${path}.\n`);
}

import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { OWNER_ONLY, prepareDataFolder, unwritableFolder } from "./data-folder.ts";
import { createKeys, type Keys, readKeys } from "./keys.ts";
import { MIGRATIONS, migrate } from "./migrations.ts";
import type { Db } from "./schema.ts";
import { readSetting, writeSetting } from "./settings.ts";
import { connectSqlite } from "./sqlite.ts";
import { errorCode, StartupError } from "./startup-error.ts";

export const DATABASE_FILE = "grainpass.sqlite";
export const KEY_FILE = "keys.json";

export interface Store {
  readonly db: Db;
  readonly keys: Keys;
}

/** Runs in a transaction, so that two first starts at once cannot each make keys. */
async function bindKeys(tx: Db, path: string): Promise<Keys> {
  const check = await readSetting(tx, "key-check");
  const found = await readKeys(path);
  if (check === null) {
    const keys = found ?? (await createKeys(path));
    await writeSetting(tx, "key-check", keys.check);
    return keys;
  }
  const remedy = "Restore the file from the same backup as the database.";
  if (!found) throw new StartupError("missing-keys", `The key file ${path} is missing. ${remedy}`);
  if (found.check === check) return found;
  throw new StartupError(
    "wrong-keys",
    `The key file ${path} belongs to another database. ${remedy}`,
  );
}

function explain(error: unknown, dataDir: string): unknown {
  const code = errorCode(error);
  if (/^SQLITE_(NOTADB|CORRUPT)/.test(code)) {
    const path = join(dataDir, DATABASE_FILE);
    return new StartupError("damaged-database", `${path} is damaged. Restore it from a backup.`);
  }
  const unwritable = /^(SQLITE_(CANTOPEN|READONLY|FULL)|EACCES|EPERM|EROFS|ENOSPC)/.test(code);
  return unwritable ? unwritableFolder(dataDir, error) : error;
}

/** Creates or updates the database and its keys. Close it with `store.db.destroy()`. */
export async function openStore(dataDir: string): Promise<Store> {
  await prepareDataFolder(dataDir);
  const path = join(dataDir, DATABASE_FILE);
  let db: Db | undefined;
  try {
    // SQLite would create it readable by all. Its journal files copy this mode.
    if (!existsSync(path)) await writeFile(path, "", { flag: "a", mode: OWNER_ONLY });
    db = connectSqlite(path);
    await migrate(db, MIGRATIONS);
    const keys = await db.transaction().execute((tx) => bindKeys(tx, join(dataDir, KEY_FILE)));
    return { db, keys };
  } catch (error) {
    await db?.destroy();
    throw explain(error, dataDir);
  }
}

import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { OWNER_ONLY, prepareDataFolder, unwritableFolder } from "./data-folder.ts";
import { bindKeys } from "./key-binding.ts";
import type { Keys } from "./keys.ts";
import { MIGRATIONS, migrate } from "./migrations.ts";
import { findPlace, type StoreOptions } from "./place.ts";
import type { Cluster } from "./postgres/cluster.ts";
import type { FormerKeys } from "./postgres/former-keys.ts";
import type { Db } from "./schema.ts";
import { connectSqlite } from "./sqlite.ts";
import { errorCode, StartupError } from "./startup-error.ts";

export { KEY_FILE } from "./place.ts";

export const DATABASE_FILE = "grainpass.sqlite";

export interface Store {
  readonly db: Db;
  readonly keys: Keys;
  /** Only on PostgreSQL. */
  readonly cluster?: Cluster;
  /** Only on PostgreSQL. There, some of `keys` depend on the current shop. */
  readonly formerKeys?: FormerKeys;
  /** The PostgreSQL database was empty until now. */
  readonly isNewChain?: boolean;
}

export interface OpenOptions extends StoreOptions {
  /** For a verifier, which serves every shop: a query outside `inShop` then fails. */
  readonly unscoped?: boolean;
  /** On PostgreSQL, refuses an empty database, and makes neither keys nor a data folder. */
  readonly existingChain?: boolean;
}

const REMEDY = "Restore the file from the same backup as the database.";

function explain(error: unknown, dataDir: string): unknown {
  const code = errorCode(error);
  if (/^SQLITE_(NOTADB|CORRUPT)/.test(code)) {
    const path = join(dataDir, DATABASE_FILE);
    return new StartupError("damaged-database", `${path} is damaged. Restore it from a backup.`);
  }
  const unwritable = /^(SQLITE_(CANTOPEN|READONLY|FULL)|EACCES|EPERM|EROFS|ENOSPC)/.test(code);
  return unwritable ? unwritableFolder(dataDir, error) : error;
}

/** The folder's own database, wherever else its shop may be now. */
export async function openSqlite(dataDir: string, keysFile: string): Promise<Store> {
  const path = join(dataDir, DATABASE_FILE);
  let db: Db | undefined;
  try {
    // SQLite would create it readable by all. Its journal files copy this mode.
    if (!existsSync(path)) await writeFile(path, "", { flag: "a", mode: OWNER_ONLY });
    db = connectSqlite(path);
    await migrate(db, MIGRATIONS);
    const keys = await db.transaction().execute((tx) => bindKeys(tx, keysFile, REMEDY));
    return { db, keys };
  } catch (error) {
    await db?.destroy();
    throw explain(error, dataDir);
  }
}

/** Creates or updates the database and its keys. Close it with `store.db.destroy()`. */
export async function openStore(dataDir: string, options: OpenOptions = {}): Promise<Store> {
  const place = await findPlace(dataDir, options);
  if (place.database === null || !options.existingChain) await prepareDataFolder(dataDir);
  if (place.database === null) return openSqlite(dataDir, place.keysFile);
  const { openPostgres } = await import("./postgres/open.ts");
  return openPostgres(place.database, place, options);
}

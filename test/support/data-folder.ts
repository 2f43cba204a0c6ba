import { existsSync, readFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { PLACE_FILE, type PlaceFile, writePlaceFile } from "../../main/store/place.ts";
import { dropDatabase, newDatabase } from "./postgres.ts";
import { SCRATCH } from "./scratch.ts";

/** Set by `npm run test:postgres`. */
export const ON_POSTGRES: boolean = process.env.GRAINPASS_TEST_STORE === "postgres";

/** For `it.skipIf(aboutSqlite("its write-ahead log"))`. Nothing else skips a test on PostgreSQL. */
export function aboutSqlite(subject: string): boolean {
  if (ON_POSTGRES) process.stderr.write(`NOTICE: skipping what only SQLite has: ${subject}.\n`);
  return ON_POSTGRES;
}

/** By folder. A test may change the folder's file, or copy it. */
const databases = new Map<string, string>();

/** For files other than a shop's. */
export function emptyFolder(): Promise<string> {
  return mkdtemp(join(SCRATCH, "grainpass-test-"));
}

/** A data folder. On PostgreSQL it names a schema of its own, which every process then uses. */
export async function temporaryFolder(): Promise<string> {
  const folder = await emptyFolder();
  if (ON_POSTGRES) {
    const database = await newDatabase();
    databases.set(folder, database);
    await writePlaceFile(folder, { database });
  }
  return folder;
}

export async function removeFolder(folder: string): Promise<void> {
  const database = databases.get(folder);
  databases.delete(folder);
  if (database) await dropDatabase(database);
  await rm(folder, { recursive: true, force: true });
}

/** Null if the folder's shop is in SQLite. */
export function placeOf(dataDir: string): PlaceFile | null {
  const path = join(dataDir, PLACE_FILE);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : null;
}

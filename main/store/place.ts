import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { z } from "zod";
import { writePrivateFile } from "./data-folder.ts";
import { FIRST_SHOP } from "./shop-scope.ts";
import { errorCode, StartupError } from "./startup-error.ts";

export const KEY_FILE = "keys.json";
/** In a data folder whose shop is in PostgreSQL. It stands in for the three options. */
export const PLACE_FILE = "database.json";

const PlaceFile = z.object({
  database: z.string(),
  keys: z.string().optional(),
  shop: z.string().optional(),
});
export type PlaceFile = z.infer<typeof PlaceFile>;

export interface StoreOptions {
  /** A `postgres://` address. Without one the store is SQLite, in the data folder. */
  readonly database?: string | undefined;
  readonly keysFile?: string | undefined;
  readonly shop?: string | undefined;
}

/** Where a store is. */
export interface Place {
  readonly database: string | null;
  readonly keysFile: string;
  readonly shop: string;
}

async function readPlaceFile(dataDir: string): Promise<PlaceFile | null> {
  const path = join(dataDir, PLACE_FILE);
  try {
    return PlaceFile.parse(JSON.parse((await readFile(path, "utf8")).trim()));
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(errorCode(error))) return null;
    throw new StartupError(
      "unusable-database",
      `${path} is damaged or unreadable. It should hold {"database": "postgres://…"}.`,
    );
  }
}

export function writePlaceFile(dataDir: string, file: PlaceFile): Promise<void> {
  return writePrivateFile(join(dataDir, PLACE_FILE), `${JSON.stringify(file, null, 2)}\n`);
}

function isPostgresAddress(address: string): boolean {
  // An address of a socket has no host, which a URL with a user must have.
  const whole = address.replace("@/", "@socket/");
  if (!/^postgres(ql)?:\/\//.test(address) || !URL.canParse(whole)) return false;
  // A bare "/", "?" or "#" in a password makes a part of it the host, the port or the name, which
  // are looked up, and shown in messages.
  const { pathname, search, hash } = new URL(whole);
  return !`${pathname}${search}${hash}`.includes("@");
}

/** An option goes before the folder's file. */
export async function findPlace(dataDir: string, options: StoreOptions = {}): Promise<Place> {
  const file = await readPlaceFile(dataDir);
  const database = options.database ?? file?.database ?? null;
  if (database !== null && !isPostgresAddress(database)) {
    // The address is not repeated, since it may hold a password.
    throw new StartupError(
      "unusable-database",
      "The database's address must have the form postgres://USER:PASSWORD@HOST:PORT/NAME. In a password or an option, write / ? # @ as %2F %3F %23 %40.",
    );
  }
  if (database === null && options.shop !== undefined)
    throw new StartupError("unknown-shop", "SQLite holds one shop. --shop needs --database.");
  return {
    database,
    keysFile: options.keysFile ?? resolve(dataDir, file?.keys ?? KEY_FILE),
    shop: options.shop ?? file?.shop ?? FIRST_SHOP,
  };
}

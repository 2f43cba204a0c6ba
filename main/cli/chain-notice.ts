import { existsSync } from "node:fs";
import { join } from "node:path";
import { DATABASE_FILE } from "../store/open.ts";
import { findPlace, PLACE_FILE, type StoreOptions } from "../store/place.ts";
import { describeDatabase } from "../store/postgres/client.ts";

export interface ChainNotice {
  readonly where: string;
  readonly warning: string | null;
}

/** A variable or a file can choose the database unseen, so `serve` says which it is. Null on SQLite. */
export async function describeChain(
  dataDir: string,
  options: StoreOptions,
): Promise<ChainNotice | null> {
  const { database, shop, keysFile } = await findPlace(dataDir, options);
  if (database === null) return null;
  const has = (name: string): boolean => existsSync(join(dataDir, name));
  return {
    where: `${describeDatabase(database)}, home shop ${shop}, keys in ${keysFile}`,
    warning:
      has(DATABASE_FILE) && !has(PLACE_FILE)
        ? `${dataDir} holds a SQLite shop, which is not served. To bring it into the chain: grainpass move --shop NEW-ID`
        : null,
  };
}

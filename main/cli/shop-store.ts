import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Store } from "../store/open.ts";
import type { StoreOptions } from "../store/place.ts";
import { asUsageError, type StoreFlags, storeOptionsOf } from "./data-option.ts";
import { UsageError } from "./usage-error.ts";

interface Location {
  readonly dataDir: string;
  readonly options: StoreOptions;
  readonly onPostgres: boolean;
}

export async function locate(where: string | StoreFlags): Promise<Location> {
  const flags = typeof where === "string" ? { data: where } : where;
  const [dataDir, options] = [resolve(flags.data), storeOptionsOf(flags)];
  const { findPlace } = await import("../store/place.ts");
  const { database } = await findPlace(dataDir, options).catch(asUsageError);
  return { dataDir, options, onPostgres: database !== null };
}

/** Works on a shop that exists, beside its verifier or not. A mistyped folder must not become a new one. */
export async function withShopStore<T>(
  where: string | StoreFlags,
  work: (store: Store, dataDir: string) => Promise<T>,
  alsoNeeds: readonly string[] = [],
): Promise<T> {
  const { dataDir, options, onPostgres } = await locate(where);
  const { DATABASE_FILE, KEY_FILE, openStore } = await import("../store/open.ts");
  const needed = [DATABASE_FILE, ...alsoNeeds].filter(
    (name) => !onPostgres && !(name === KEY_FILE && options.keysFile),
  );
  const missing = needed.find((name) => !existsSync(join(dataDir, name)));
  if (missing)
    throw new UsageError(`${dataDir} is no terminal's data folder: it has no ${missing}.`);
  const store = await openStore(dataDir, { ...options, existingChain: true }).catch(asUsageError);
  try {
    return await work(store, dataDir);
  } finally {
    await store.db.destroy();
  }
}

/** For what may come before the first start. A mistyped folder then becomes a new shop, so this says so. */
export async function openOrMakeStore(
  where: string | StoreFlags,
  existingChain = false,
): Promise<Store> {
  const { dataDir, options, onPostgres } = await locate(where);
  const { DATABASE_FILE, openStore } = await import("../store/open.ts");
  const isNew = !onPostgres && !existsSync(join(dataDir, DATABASE_FILE));
  const store = await openStore(dataDir, { ...options, existingChain }).catch(asUsageError);
  if (isNew) {
    process.stderr.write(
      `${dataDir} held no shop, so a new one was made there. If you meant another, check --data.\n`,
    );
  }
  if (store.isNewChain) {
    process.stderr.write(
      "The database held no chain, so a new one was made there. If you meant another, check --database.\n",
    );
  }
  return store;
}

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Store } from "../store/open.ts";
import { asUsageError } from "./data-option.ts";
import { UsageError } from "./usage-error.ts";

/** Works on a shop that exists, beside its verifier or not. A mistyped folder must not become a new one. */
export async function withShopStore<T>(
  data: string,
  work: (store: Store, dataDir: string) => Promise<T>,
  alsoNeeds: readonly string[] = [],
): Promise<T> {
  const dataDir = resolve(data);
  const { DATABASE_FILE, openStore } = await import("../store/open.ts");
  const missing = [DATABASE_FILE, ...alsoNeeds].find((name) => !existsSync(join(dataDir, name)));
  if (missing)
    throw new UsageError(`${dataDir} is no terminal's data folder: it has no ${missing}.`);
  const store = await openStore(dataDir).catch(asUsageError);
  try {
    return await work(store, dataDir);
  } finally {
    await store.db.destroy();
  }
}

/** For what may come before the first start. A mistyped folder then becomes a new shop, so this says so. */
export async function openOrMakeStore(data: string): Promise<Store> {
  const dataDir = resolve(data);
  const { DATABASE_FILE, openStore } = await import("../store/open.ts");
  const isNew = !existsSync(join(dataDir, DATABASE_FILE));
  const store = await openStore(dataDir).catch(asUsageError);
  if (isNew) {
    process.stderr.write(
      `${dataDir} held no shop, so a new one was made there. If you meant another, check --data.\n`,
    );
  }
  return store;
}

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Store } from "../store/open.ts";
import { asUsageError } from "./data-option.ts";
import { UsageError } from "./usage-error.ts";

/** Works on a shop that exists, beside its verifier or not. A mistyped folder must not become a new one. */
export async function withShopStore<T>(
  data: string,
  work: (store: Store) => Promise<T>,
): Promise<T> {
  const dataDir = resolve(data);
  const { DATABASE_FILE, openStore } = await import("../store/open.ts");
  if (!existsSync(join(dataDir, DATABASE_FILE)))
    throw new UsageError(`${dataDir} is no terminal's data folder: it has no ${DATABASE_FILE}.`);
  const store = await openStore(dataDir).catch(asUsageError);
  try {
    return await work(store);
  } finally {
    await store.db.destroy();
  }
}

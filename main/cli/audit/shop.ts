import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { BackupError } from "../../backup/error.ts";
import { DATABASE_FILE, KEY_FILE, openStore, type Store } from "../../store/open.ts";
import { errorCode } from "../../store/startup-error.ts";
import { asUsageError } from "../data-option.ts";
import { UsageError } from "../usage-error.ts";

export interface ShopOptions {
  readonly data: string;
  readonly json?: boolean;
}

/** A mistyped folder must not become a new shop, whose empty log would verify. */
export async function withShop<T>(
  data: string,
  work: (store: Store, dataDir: string) => Promise<T>,
): Promise<T> {
  const dataDir = resolve(data);
  const missing = [DATABASE_FILE, KEY_FILE].find((name) => !existsSync(join(dataDir, name)));
  if (missing)
    throw new UsageError(`${dataDir} is no terminal's data folder: it has no ${missing}.`);
  const store = await openStore(dataDir).catch(asUsageError);
  try {
    return await work(store, dataDir);
  } catch (error) {
    if (error instanceof BackupError) throw new UsageError(error.message);
    if (!/^(SQLITE_|E[A-Z]+$)/.test(errorCode(error))) throw error;
    throw new UsageError(`Cannot use the audit log in ${dataDir}: ${(error as Error).message}.`);
  } finally {
    await store.db.destroy();
  }
}

export function print(json: boolean | undefined, result: object, text: string): void {
  process.stdout.write(`${json ? JSON.stringify(result) : text}\n`);
}

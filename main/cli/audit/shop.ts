import { BackupError } from "../../backup/error.ts";
import { KEY_FILE, type Store } from "../../store/open.ts";
import { errorCode } from "../../store/startup-error.ts";
import { withShopStore } from "../shop-store.ts";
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
  async function explained(store: Store, dataDir: string): Promise<T> {
    try {
      return await work(store, dataDir);
    } catch (error) {
      if (error instanceof BackupError) throw new UsageError(error.message);
      if (!/^(SQLITE_|E[A-Z]+$)/.test(errorCode(error))) throw error;
      throw new UsageError(`Cannot use the audit log in ${dataDir}: ${(error as Error).message}.`);
    }
  }
  return withShopStore(data, explained, [KEY_FILE]);
}

export function print(json: boolean | undefined, result: object, text: string): void {
  process.stdout.write(`${json ? JSON.stringify(result) : text}\n`);
}

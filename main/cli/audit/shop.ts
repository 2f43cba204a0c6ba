import { BackupError } from "../../backup/error.ts";
import { tryLock } from "../../backup/lock.ts";
import { KEY_FILE, type Store } from "../../store/open.ts";
import { errorCode } from "../../store/startup-error.ts";
import type { StoreFlags } from "../data-option.ts";
import { withShopStore } from "../shop-store.ts";
import { UsageError } from "../usage-error.ts";

export interface ShopOptions extends StoreFlags {
  readonly json?: boolean;
}

/** The server's refusal has a code of five characters. A connection that broke may have none. */
function isDatabaseFault(error: Error): boolean {
  return /^([0-9A-Z]{5}|ECONN\w+)$/.test(errorCode(error)) || /connection/i.test(error.message);
}

/** A mistyped folder must not become a new shop, whose empty log would verify. */
export async function withShop<T>(
  flags: StoreFlags,
  work: (store: Store, dataDir: string) => Promise<T>,
): Promise<T> {
  async function explained(store: Store, dataDir: string): Promise<T> {
    try {
      return await work(store, dataDir);
    } catch (error) {
      if (error instanceof UsageError) throw error;
      if (error instanceof BackupError) throw new UsageError(error.message);
      if (store.cluster && error instanceof Error && isDatabaseFault(error))
        throw new UsageError(`Cannot use the audit log in the database: ${error.message}.`);
      if (!/^(SQLITE_|E[A-Z]+$)/.test(errorCode(error))) throw error;
      throw new UsageError(`Cannot use the audit log in ${dataDir}: ${(error as Error).message}.`);
    }
  }
  return withShopStore(flags, explained, [KEY_FILE]);
}

/** Null while a verifier signs this log alone. The result gives it back. On PostgreSQL signers take turns. */
export function claimSigning({ cluster }: Store, dataDir: string): (() => void) | null {
  return cluster ? () => undefined : tryLock(dataDir, "verifier.lock");
}

export function print(json: boolean | undefined, result: object, text: string): void {
  process.stdout.write(`${json ? JSON.stringify(result) : text}\n`);
}

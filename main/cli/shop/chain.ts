import type { StoreFlags } from "../data-option.ts";
import { locate } from "../shop-store.ts";
import { UsageError } from "../usage-error.ts";

const SHOP_ID = /^(?=.{1,40}$)[a-z\d]+(-[a-z\d]+)*$/;

export function checkShopId(id: string): void {
  if (SHOP_ID.test(id)) return;
  throw new UsageError(
    `${JSON.stringify(id)} cannot be a shop's id. Use up to 40 of the letters a to z, digits, ` +
      "and hyphens between them, as in high-street-2.",
  );
}

export async function requireChain(flags: StoreFlags): Promise<void> {
  if ((await locate(flags)).onPostgres) return;
  throw new UsageError("SQLite holds one shop. Give the chain's PostgreSQL with --database.");
}

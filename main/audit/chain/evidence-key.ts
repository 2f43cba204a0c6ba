import { hkdfSync, type KeyObject } from "node:crypto";
import { isPostgres } from "../../store/dialect.ts";
import { signingKeyFrom } from "../../store/keys.ts";
import type { Store } from "../../store/open.ts";
import { currentShop } from "../../store/shop-scope.ts";

const derived = new WeakMap<KeyObject, Map<string, KeyObject>>();

/** The shop whose log `store` shows here. Null on SQLite. */
export function shopIdOf({ db, cluster }: Store): string | null {
  if (!isPostgres(db)) return null;
  const shop = currentShop() ?? cluster?.homeShop;
  if (!shop) throw new Error("No shop is chosen.");
  return shop;
}

/**
 * Signs the checkpoints and the seal. In a chain it depends on the shop's id, so that one shop's
 * evidence is worth nothing in another.
 */
export function evidenceKey(store: Store): KeyObject {
  const [{ audit }, shop] = [store.keys, shopIdOf(store)];
  if (shop === null) return audit;
  const ofShops = derived.get(audit) ?? new Map<string, KeyObject>();
  const key = ofShops.get(shop) ?? derive(audit, shop);
  derived.set(audit, ofShops.set(shop, key));
  return key;
}

function derive(audit: KeyObject, shop: string): KeyObject {
  const secret = audit.export({ type: "pkcs8", format: "der" });
  return signingKeyFrom(Buffer.from(hkdfSync("sha256", secret, shop, "grainpass shop's log", 32)));
}

import { type Keys, parseKeys } from "../keys.ts";
import type { Db } from "../schema.ts";
import { seal, unseal } from "../sealing.ts";
import { currentShop, inShop } from "../shop-scope.ts";

/**
 * What these protect never leaves its shop, so a moved shop goes on with its own. Tills and auditors
 * keep the public keys that they have, and codes on paper stay valid.
 */
const KEPT_BY_SHOP = ["audit", "receipts", "codes", "mail"] as const;

const placeName = (shop: string): string => `keys of ${shop}`;

export function sealKeyFile(chain: Keys, shop: string, keyFile: string): Promise<Buffer> {
  return seal(chain.formerKeys, placeName(shop), Buffer.from(keyFile));
}

/**
 * The keys that shops had before they moved into the chain, for what cannot be sealed anew: hashes
 * of secrets that nobody has stored, and signatures that others hold. They come with a shop's first
 * audit row or not at all, and never change.
 */
export class FormerKeys {
  /** The chain's, but for those that the current shop has kept. */
  readonly keys: Keys;
  readonly #db: Db;
  readonly #homeShop: string;
  readonly #byShop = new Map<string, Keys>();
  readonly #settled = new Set<string>();

  constructor(db: Db, chain: Keys, homeShop: string) {
    this.#db = db;
    this.#homeShop = homeShop;
    this.keys = { ...chain };
    for (const name of KEPT_BY_SHOP)
      Object.defineProperty(this.keys, name, { get: () => (this.ofShop() ?? chain)[name] });
  }

  /** The current shop's. */
  ofShop(): Keys | undefined {
    return this.#byShop.get(currentShop() ?? this.#homeShop);
  }

  /** Comes before any work in a shop that may have arrived since the store was opened. */
  async meet(shop: string): Promise<void> {
    if (shop === this.#homeShop || this.#settled.has(shop)) return;
    const anyRow = this.#db.selectFrom("audit_events").select("seq").orderBy("seq").limit(1);
    const begun = await inShop(shop, () => anyRow.executeTakeFirst());
    await this.all();
    if (begun) this.#settled.add(shop);
  }

  /** By shop, as they are now. Not in a transaction. */
  async all(): Promise<ReadonlyMap<string, Keys>> {
    const stored = this.#db.selectFrom("moves").where("sealed_keys", "is not", null);
    const { count } = await stored
      .select(({ fn }) => fn.countAll<number>().as("count"))
      .executeTakeFirstOrThrow();
    if (count === this.#byShop.size) return this.#byShop;
    for (const { shop, sealed_keys } of await stored.select(["shop", "sealed_keys"]).execute()) {
      if (!sealed_keys || this.#byShop.has(shop)) continue;
      const file = await unseal(this.keys.formerKeys, placeName(shop), sealed_keys);
      this.#byShop.set(shop, parseKeys(Buffer.from(file).toString()));
    }
    return this.#byShop;
  }
}

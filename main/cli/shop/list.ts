import { listWaiting } from "../../move/waiting-tables.ts";
import type { Store } from "../../store/open.ts";
import { listShopIds } from "../../store/postgres/shops.ts";
import { readShop } from "../../store/shop.ts";
import { inShop } from "../../store/shop-scope.ts";
import type { StoreFlags } from "../data-option.ts";
import { withShopStore } from "../shop-store.ts";
import { requireChain } from "./chain.ts";

interface ShopEntry {
  readonly id: string;
  readonly state: "open" | "not-set-up" | "being-moved";
  readonly name: string | null;
  readonly currency: string | null;
}

async function readEntries({ db, cluster }: Store): Promise<ShopEntry[]> {
  const moving = (await listWaiting(db, cluster?.schema ?? "")).map(({ shop }) => shop);
  const entries: ShopEntry[] = [];
  for (const id of [...new Set([...(await listShopIds(db)), ...moving])].sort()) {
    const { name, currency, setUp } = await inShop(id, () => readShop(db));
    entries.push(
      setUp
        ? { id, state: "open", name, currency }
        : {
            id,
            state: moving.includes(id) ? "being-moved" : "not-set-up",
            name: null,
            currency: null,
          },
    );
  }
  return entries;
}

export async function listShops(options: StoreFlags & { json?: boolean }): Promise<void> {
  await requireChain(options);
  const shops = await withShopStore(options, readEntries);
  const width = Math.max(...shops.map(({ id }) => id.length));
  const lines = shops.map(({ id, state, name, currency }) => {
    const about = state === "open" ? `${currency}  ${name}` : `(${state.replaceAll("-", " ")})`;
    return `${id.padEnd(width)}  ${about}`;
  });
  process.stdout.write(`${options.json ? JSON.stringify({ shops }) : lines.join("\n")}\n`);
}

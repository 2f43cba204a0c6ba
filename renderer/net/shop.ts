import { create } from "zustand";
import type { ChainShop } from "../../main/contract/terminal.ts";

/** Null for a lone shop, and until the terminal has said. */
export const useChainShop = create<{ readonly shop: ChainShop | null }>(() => ({ shop: null }));

let pinned = new URLSearchParams(globalThis.location?.search).get("shop");

/** From now on this page stays with its shop, even if another tab turns the browser to another. */
export function pinShop(shop: ChainShop | undefined): void {
  if (!shop) return;
  pinned = shop.id;
  useChainShop.setState({ shop });
}

export function shopHeader(id = pinned): Record<string, string> {
  return id === null ? {} : { "grainpass-shop": encodeURIComponent(id) };
}

/** The path of a staff page, for this page's shop. */
export function pageOfShop(path: string, id = pinned): string {
  return id === null ? path : `${path}?${new URLSearchParams({ shop: id })}`;
}

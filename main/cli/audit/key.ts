import { publicKeyPem } from "../../audit/chain/signed-line.ts";
import { keyIdOf } from "../../audit/export/statement.ts";
import { print, type ShopOptions, withShop } from "./shop.ts";

export async function printKey({ json, ...flags }: ShopOptions): Promise<void> {
  const key = await withShop(flags, async ({ keys }) => keys.audit);
  const publicKey = publicKeyPem(key);
  print(json, { publicKey, keyId: keyIdOf(key) }, publicKey.trimEnd());
}

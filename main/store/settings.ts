import { isPostgres } from "./dialect.ts";
import type { Db } from "./schema.ts";

type SettingName =
  | "key-check"
  | "shop"
  | "network"
  | "backup"
  | "readers"
  | "chain"
  | "self-service"
  | "profiles"
  | "profile-review"
  | "tacs"
  | "sign-in";

/** On PostgreSQL these are the same in every shop. */
export const CHAIN_SETTINGS: readonly SettingName[] = [
  "key-check",
  "network",
  "backup",
  "profiles",
  "profile-review",
  "tacs",
];

function tableOf(db: Db, name: SettingName): "settings" | "chain_settings" {
  return isPostgres(db) && CHAIN_SETTINGS.includes(name) ? "chain_settings" : "settings";
}

export async function readSetting(db: Db, name: SettingName): Promise<string | null> {
  const row = await db
    .selectFrom(tableOf(db, name))
    .select("value")
    .where("name", "=", name)
    .executeTakeFirst();
  return row?.value ?? null;
}

export async function writeSetting(db: Db, name: SettingName, value: string): Promise<void> {
  const table = tableOf(db, name);
  // A shop's view does not show the key's other column.
  const ofShop = isPostgres(db) && table === "settings";
  await db
    .insertInto(ofShop ? "all_settings" : table)
    .values({ name, value })
    .onConflict((conflict) =>
      conflict.columns(ofShop ? ["shop_id", "name"] : ["name"]).doUpdateSet({ value }),
    )
    .execute();
}

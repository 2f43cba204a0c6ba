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
  | "tacs"
  | "sign-in";

export async function readSetting(db: Db, name: SettingName): Promise<string | null> {
  const row = await db
    .selectFrom("settings")
    .select("value")
    .where("name", "=", name)
    .executeTakeFirst();
  return row?.value ?? null;
}

export async function writeSetting(db: Db, name: SettingName, value: string): Promise<void> {
  await db
    .insertInto("settings")
    .values({ name, value })
    .onConflict((conflict) => conflict.column("name").doUpdateSet({ value }))
    .execute();
}

import { hashToken } from "../hashing.ts";
import type { Db } from "../schema.ts";

export async function hasShop(db: Db, id: string): Promise<boolean> {
  const row = await db.selectFrom("shops").select("id").where("id", "=", id).executeTakeFirst();
  return row !== undefined;
}

/** False if it exists. */
export async function addShop(db: Db, id: string, nowMs: number): Promise<boolean> {
  const added = await db
    .insertInto("shops")
    .values({ id, created_at_ms: nowMs })
    .onConflict((conflict) => conflict.doNothing())
    .returning("id")
    .executeTakeFirst();
  return added !== undefined;
}

export async function listShopIds(db: Db): Promise<string[]> {
  return (await db.selectFrom("shops").select("id").orderBy("id").execute()).map(({ id }) => id);
}

/** The shop that gave out an API key or a session's link. It says nothing of whether that is valid. */
export async function findShopOfToken(
  db: Db,
  table: "all_api_keys" | "all_sessions",
  token: string,
): Promise<string | null> {
  const row = await db
    .selectFrom(table)
    .select("shop_id")
    .where("token_hash", "=", hashToken(token))
    .executeTakeFirst();
  return row?.shop_id ?? null;
}

export async function findShopOfSignIn(db: Db, linkToken: string): Promise<string | null> {
  const row = await db
    .selectFrom("all_photo_sign_ins")
    .select("shop_id")
    .where("link_hash", "=", hashToken(linkToken))
    .executeTakeFirst();
  return row?.shop_id ?? null;
}

import type { Db } from "../schema.ts";

/** Those with a sign-in that is overdue, or that expired before `forgetBeforeMs`. */
export async function findShopsToSweep(
  db: Db,
  nowMs: number,
  forgetBeforeMs: number,
): Promise<string[]> {
  const rows = await db
    .selectFrom("all_photo_sign_ins")
    .select("shop_id")
    .distinct()
    .where("expires_at_ms", "<=", nowMs)
    .where((is) => is("state", "=", "waiting").or("expires_at_ms", "<", forgetBeforeMs))
    .execute();
  return rows.map(({ shop_id }) => shop_id);
}

/**
 * For a phone's one bookmark: the shop of the newest sign-in that waits for it, else a shop that
 * knows the phone.
 */
export async function findShopOfBrowser(
  db: Db,
  browserHash: string,
  nowMs: number,
): Promise<string | null> {
  const staff = db.selectFrom("all_staff_phones").where("browser_hash", "=", browserHash);
  const accounts = db
    .selectFrom("browsers")
    .innerJoin("phones", "phones.id", "phone_id")
    .select("account_id")
    .where("browser_hash", "=", browserHash);
  const waiting = db
    .selectFrom("all_photo_sign_ins")
    .select("shop_id")
    .where("state", "=", "waiting")
    .where("expires_at_ms", ">", nowMs)
    .where((is) => is("staff_id", "in", staff.select("staff_id")).or("account_id", "in", accounts))
    .orderBy("expires_at_ms", "desc");
  const customerOf = db.selectFrom("all_shop_customers").where("account_id", "in", accounts);
  const row =
    (await waiting.limit(1).executeTakeFirst()) ??
    (await staff.select("shop_id").orderBy("created_at_ms", "desc").limit(1).executeTakeFirst()) ??
    (await customerOf.select("shop_id").orderBy("shop_id").limit(1).executeTakeFirst());
  return row?.shop_id ?? null;
}

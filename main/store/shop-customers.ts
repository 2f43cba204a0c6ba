import { type Expression, type SqlBool, sql } from "kysely";
import { isPostgres } from "./dialect.ts";
import type { Db } from "./schema.ts";

// Any till serves any customer of the chain, but an office knows only those who belong to its shop.
// On SQLite all do.

/** For a query on `accounts`. */
export function belongsHere(db: Db): Expression<SqlBool> {
  return isPostgres(db)
    ? sql<SqlBool>`exists (select from shop_customers where account_id = accounts.id)`
    : sql.lit(true);
}

/** False also if there is no such account. */
export async function isOwnCustomer(db: Db, accountId: string): Promise<boolean> {
  return (await findOwnCustomerName(db, accountId)) !== null;
}

export async function findOwnCustomerName(db: Db, accountId: string): Promise<string | null> {
  const row = await db
    .selectFrom("accounts")
    .select("name")
    .where("id", "=", accountId)
    .where(belongsHere(db))
    .executeTakeFirst();
  return row?.name ?? null;
}

/** Whether the account exists, and belongs to other shops alone. */
export async function isElsewhere(db: Db, account: { id: string } | null): Promise<boolean> {
  return account !== null && isPostgres(db) && !(await isOwnCustomer(db, account.id));
}

/** Only once the customer has proved who they are. Staff could else make anyone their shop's. */
export async function joinShop(tx: Db, accountId: string): Promise<void> {
  if (!isPostgres(tx)) return;
  await tx
    .insertInto("shop_customers")
    .values({ account_id: accountId })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

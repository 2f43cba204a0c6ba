import type { Db } from "./schema.ts";

export interface Account {
  readonly id: string;
  /** The text by which the till knows the customer. */
  readonly name: string;
  /** Null for an imported account, until its first phone is enrolled. */
  readonly pinHash: string | null;
}

export async function findAccount(db: Db, name: string): Promise<Account | null> {
  const row = await db
    .selectFrom("accounts")
    .select(["id", "name", "pin_hash as pinHash"])
    .where("name", "=", name)
    .executeTakeFirst();
  return row ?? null;
}

export async function addAccount(tx: Db, account: Account, nowMs: number): Promise<void> {
  const { id, name, pinHash } = account;
  await tx
    .insertInto("accounts")
    .values({ id, name, pin_hash: pinHash, created_at_ms: nowMs })
    .execute();
}

export async function replacePin(tx: Db, accountId: string, pinHash: string): Promise<void> {
  await tx.updateTable("accounts").set({ pin_hash: pinHash }).where("id", "=", accountId).execute();
}

import type { CustomerDetails } from "../contract/customers.ts";
import type { Actor } from "./events.ts";
import type { Db, Schema } from "./schema.ts";
import { searchText } from "./search-text.ts";

export interface Account {
  readonly id: string;
  /** The text by which the till knows the customer. */
  readonly name: string;
  /** Null for an imported account, until its first phone is enrolled. */
  readonly pinHash: string | null;
}

/** Who changes which account, and when. */
export interface AccountChange {
  readonly accountId: string;
  readonly actor: Actor;
  readonly atMs: number;
}

/** An account as the office knows it. */
export interface NamedCustomer extends CustomerDetails {
  readonly account: string;
}

export const CUSTOMER_COLUMNS = [
  "accounts.id",
  "name as account",
  "full_name as fullName",
  "email",
  "telephone",
] as const;

export const NO_DETAILS: CustomerDetails = { fullName: null, email: null, telephone: null };

export function detailColumns(
  customer: NamedCustomer,
): Pick<Schema["accounts"], "full_name" | "email" | "telephone" | "search_text"> {
  const { fullName, email, telephone } = customer;
  return { full_name: fullName, email, telephone, search_text: searchText(customer) };
}

export async function findAccountName(db: Db, id: string): Promise<string | null> {
  const row = await db
    .selectFrom("accounts")
    .select("name")
    .where("id", "=", id)
    .executeTakeFirst();
  return row?.name ?? null;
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
  const details = detailColumns({ account: name, ...NO_DETAILS });
  await tx
    .insertInto("accounts")
    .values({ id, name, pin_hash: pinHash, created_at_ms: nowMs, ...details })
    .execute();
}

export async function replacePin(tx: Db, accountId: string, pinHash: string): Promise<void> {
  await tx.updateTable("accounts").set({ pin_hash: pinHash }).where("id", "=", accountId).execute();
}

/** Null unless the account has a phone. */
export async function findEnrolledCustomer(
  db: Db,
  name: string,
): Promise<{ readonly id: string; readonly email: string | null } | null> {
  const row = await db
    .selectFrom("accounts")
    .innerJoin("phones", "phones.account_id", "accounts.id")
    .select(["accounts.id", "email"])
    .where("name", "=", name)
    .executeTakeFirst();
  return row ?? null;
}

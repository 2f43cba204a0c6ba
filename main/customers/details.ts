import { randomUUID } from "node:crypto";
import { type CustomerDetails, DETAIL_FIELDS, type NewCustomer } from "../contract/customers.ts";
import { type AccountChange, CUSTOMER_COLUMNS, detailColumns } from "../store/accounts.ts";
import { appendAudit } from "../store/audit.ts";
import type { Actor } from "../store/events.ts";
import type { Db } from "../store/schema.ts";

/** The new account has no PIN until its first enrolment. Gives its id, or null if it exists. */
export async function addCustomer(
  tx: Db,
  customer: NewCustomer,
  actor: Actor,
  atMs: number,
): Promise<string | null> {
  const id = randomUUID();
  const added = await tx
    .insertInto("accounts")
    .values({ id, name: customer.account, created_at_ms: atMs, ...detailColumns(customer) })
    .onConflict((conflict) => conflict.column("name").doNothing())
    .returning("id")
    .executeTakeFirst();
  if (!added) return null;
  await appendAudit(tx, { event: { type: "customer-added" }, actor, atMs, accountId: id });
  return id;
}

export async function changeDetails(
  tx: Db,
  details: CustomerDetails,
  change: AccountChange,
): Promise<void> {
  const before = await tx
    .selectFrom("accounts")
    .select(CUSTOMER_COLUMNS)
    .where("id", "=", change.accountId)
    .executeTakeFirstOrThrow();
  const fields = DETAIL_FIELDS.filter((field) => details[field] !== before[field]);
  if (fields.length === 0) return;
  const columns = detailColumns({ ...details, account: before.account });
  await tx.updateTable("accounts").set(columns).where("id", "=", before.id).execute();
  await appendAudit(tx, { ...change, event: { type: "customer-changed", fields } });
}

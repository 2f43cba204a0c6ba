import type { FastifyRequest } from "fastify";
import { cancelSessionsOf } from "../../sessions/account-sessions.ts";
import type { AccountChange } from "../../store/accounts.ts";
import type { Db } from "../../store/schema.ts";
import { findOwnCustomerName } from "../../store/shop-customers.ts";
import { requireOffice } from "../access.ts";
import { errorsOf } from "../errors.ts";
import type { Terminal } from "../terminal.ts";

export const CUSTOMER = "/api/v1/office/customers/:accountId";

export interface ByCustomer<More extends string = never> {
  Params: Record<"accountId" | More, string>;
}

export const customerError = errorsOf({
  "unknown-customer": [404, "There is no such customer. They may have been erased."],
  "unknown-phone": [404, "The customer has no such phone. It may have been revoked."],
  "unknown-card": [404, "The customer has no such card. It may have been removed."],
  "unknown-lookalike": [404, "These phones are not linked."],
  "account-exists": [409, "There is already a customer with this account. Search for it."],
  "account-elsewhere": [409, "Another shop of the chain has a customer with this account."],
  "lookalike-elsewhere": [409, "The other phone is that of another shop's customer."],
  "card-taken": [409, "This card is another customer's. Search for its number to see whose."],
  "no-pin-yet": [409, "This customer has no PIN yet. They choose one with their first phone."],
});

/** A customer whom a manager is about to change. */
export interface Managed extends Omit<AccountChange, "atMs"> {
  readonly name: string;
}

export async function requireCustomer(
  terminal: Terminal,
  request: FastifyRequest<ByCustomer>,
): Promise<Managed> {
  const actor = await requireOffice(terminal, request, "manage");
  const { accountId } = request.params;
  const name = await findOwnCustomerName(terminal.store.db, accountId);
  if (name === null) throw customerError("unknown-customer");
  return { accountId, actor, name };
}

/** Runs `task` while no session, and no other manager, can change the account. */
export function holdCustomer<T>(
  { registry, store, now }: Terminal,
  { accountId, actor, name }: Managed,
  openSessions: "keep" | "cancel",
  task: (change: AccountChange) => Promise<T>,
): Promise<T> {
  async function held(): Promise<T> {
    // An erasure may have been ahead in the queue.
    if ((await findOwnCustomerName(store.db, accountId)) === null)
      throw customerError("unknown-customer");
    return task({ accountId, actor, atMs: now() });
  }
  return openSessions === "cancel"
    ? cancelSessionsOf(registry, name, actor, held)
    : registry.withAccount(name, held);
}

/** The same, for a change that is one transaction. */
export function changeCustomer<T>(
  terminal: Terminal,
  customer: Managed,
  openSessions: "keep" | "cancel",
  write: (tx: Db, change: AccountChange) => Promise<T>,
): Promise<T> {
  return holdCustomer(terminal, customer, openSessions, (change) =>
    terminal.store.db.transaction().execute((tx) => write(tx, change)),
  );
}

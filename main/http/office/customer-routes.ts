import type { FastifyInstance } from "fastify";
import {
  type Customer,
  CustomerDetails,
  type CustomerPage,
  CustomerSearch,
  NewCard,
  NewCustomer,
} from "../../contract/customers.ts";
import { readCustomer } from "../../customers/customer.ts";
import { addCustomer, changeDetails } from "../../customers/details.ts";
import { searchCustomers } from "../../customers/search.ts";
import { findAccount } from "../../store/accounts.ts";
import { addCard, removeCard } from "../../store/cards.ts";
import { lookUpCard } from "../../store/moved-hashes.ts";
import { isElsewhere } from "../../store/shop-customers.ts";
import { requireOffice } from "../access.ts";
import { parse } from "../errors.ts";
import type { Terminal } from "../terminal.ts";
import {
  type ByCustomer,
  CUSTOMER,
  changeCustomer,
  customerError,
  requireCustomer,
} from "./customer-change.ts";
import { customerDataRoutes } from "./customer-data-routes.ts";
import { customerPhoneRoutes, customerPinRoutes } from "./customer-factor-routes.ts";
import { customerImportRoutes } from "./customer-import-routes.ts";

function recordRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, now, registry } = terminal;

  // The text is in the body, since addresses end up in histories and logs.
  app.post("/api/v1/office/customers/search", async (request): Promise<CustomerPage> => {
    await requireOffice(terminal, request, "read");
    return searchCustomers(store, parse(CustomerSearch, request.body ?? {}), now());
  });

  app.post("/api/v1/office/customers", async (request, reply) => {
    const actor = await requireOffice(terminal, request, "manage");
    const customer = parse(NewCustomer, request.body);
    const id = await registry.withAccount(customer.account, () =>
      store.db.transaction().execute((tx) => addCustomer(tx, customer, actor, now())),
    );
    if (id !== null) return reply.code(201).send({ id });
    const elsewhere = await isElsewhere(store.db, await findAccount(store.db, customer.account));
    throw customerError(elsewhere ? "account-elsewhere" : "account-exists");
  });

  app.get<ByCustomer>(CUSTOMER, async (request): Promise<Customer> => {
    await requireOffice(terminal, request, "read");
    const customer = await readCustomer(store.db, request.params.accountId, now());
    if (!customer) throw customerError("unknown-customer");
    return { ...customer, paused: (await registry.rejections.waitMs(customer.account)) > 0 };
  });

  app.put<ByCustomer>(CUSTOMER, async (request, reply) => {
    const customer = await requireCustomer(terminal, request);
    const details = parse(CustomerDetails, request.body);
    await changeCustomer(terminal, customer, "keep", (tx, change) =>
      changeDetails(tx, details, change),
    );
    return reply.code(204).send();
  });

  app.post<ByCustomer>(`${CUSTOMER}/cards`, async (request, reply) => {
    const customer = await requireCustomer(terminal, request);
    const card = await lookUpCard(store, parse(NewCard, request.body).number);
    const result = await changeCustomer(terminal, customer, "keep", (tx, change) =>
      addCard(tx, card, change),
    );
    if (result === "taken") throw customerError("card-taken");
    return reply.code(204).send();
  });

  app.delete<ByCustomer<"cardId">>(`${CUSTOMER}/cards/:cardId`, async (request, reply) => {
    const customer = await requireCustomer(terminal, request);
    const removed = await changeCustomer(terminal, customer, "keep", (tx, change) =>
      removeCard(tx, request.params.cardId, change),
    );
    if (!removed) throw customerError("unknown-card");
    return reply.code(204).send();
  });
}

export function customerRoutes(app: FastifyInstance, terminal: Terminal): void {
  recordRoutes(app, terminal);
  customerPinRoutes(app, terminal);
  customerPhoneRoutes(app, terminal);
  customerDataRoutes(app, terminal);
  customerImportRoutes(app, terminal);
}

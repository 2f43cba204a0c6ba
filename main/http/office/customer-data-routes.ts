import { Readable } from "node:stream";
import type { FastifyInstance } from "fastify";
import { readCustomer } from "../../customers/customer.ts";
import { eraseCustomer } from "../../customers/erasure.ts";
import { exportCustomer } from "../../customers/export.ts";
import { recordAudit } from "../../store/audit.ts";
import { stayingInShop } from "../../store/shop-scope.ts";
import { emptyWriteAheadLog } from "../../store/write-ahead-log.ts";
import { repeat } from "../repeat.ts";
import type { Terminal } from "../terminal.ts";
import {
  type ByCustomer,
  CUSTOMER,
  customerError,
  holdCustomer,
  requireCustomer,
} from "./customer-change.ts";

const EMPTY_AGAIN_MS = 5_000;

/** A customer's rights to a copy of their data, and to be forgotten. */
export function customerDataRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, now, log, registry, dataDir } = terminal;

  // A backup that is reading keeps the write-ahead log, and with it the erased rows.
  let logHoldsErased = false;
  async function emptyLog(): Promise<void> {
    if (logHoldsErased) logHoldsErased = !(await emptyWriteAheadLog(store.db));
  }
  app.addHook("onClose", repeat("retention", EMPTY_AGAIN_MS, log, emptyLog));

  app.post<ByCustomer>(`${CUSTOMER}/export`, async (request, reply) => {
    const { accountId, actor } = await requireCustomer(terminal, request);
    const atMs = now();
    const customer = await readCustomer(store.db, accountId, atMs);
    if (!customer) throw customerError("unknown-customer");
    await recordAudit(store.db, { event: { type: "customer-exported" }, actor, atMs, accountId });
    return reply
      .type("application/json; charset=utf-8")
      .header("content-disposition", `attachment; filename="customer-${accountId}.json"`)
      .send(Readable.from(stayingInShop(exportCustomer(store, dataDir, customer, atMs))));
  });

  app.delete<ByCustomer>(CUSTOMER, async (request, reply) => {
    const customer = await requireCustomer(terminal, request);
    await holdCustomer(terminal, customer, "cancel", (change) =>
      eraseCustomer(registry, dataDir, customer.name, change),
    );
    logHoldsErased = true;
    await emptyLog();
    return reply.code(204).send();
  });
}

import type { FastifyInstance } from "fastify";
import { PinEntry } from "../../contract/session.ts";
import type { Unlocked } from "../../contract/terminal.ts";
import { findAccount } from "../../store/accounts.ts";
import { hashPin } from "../../store/hashing.ts";
import { listLanes } from "../../store/kiosks.ts";
import { findPhoneOwner, hasPhone, revokePhone, unlinkLookalikes } from "../../store/phones.ts";
import { resetPin, unlockPin } from "../../store/pin-lock.ts";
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

export function customerPinRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, registry } = terminal;

  // A purchase that waits for the forgotten PIN goes on, and takes the new one.
  app.put<ByCustomer>(`${CUSTOMER}/pin`, async (request, reply) => {
    const customer = await requireCustomer(terminal, request);
    const { pin } = parse(PinEntry, request.body);
    // With a PIN, purchases could start on an account that has never had a phone.
    if (!(await findAccount(store.db, customer.name))?.pinHash) throw customerError("no-pin-yet");
    const pinHash = await hashPin(store.keys.pinPepper, pin);
    await changeCustomer(terminal, customer, "keep", (tx, change) => resetPin(tx, pinHash, change));
    await registry.rejections.clear(customer.name);
    return reply.code(204).send();
  });

  app.post<ByCustomer>(`${CUSTOMER}/unlock`, async (request): Promise<Unlocked> => {
    const customer = await requireCustomer(terminal, request);
    const wasLocked = await changeCustomer(terminal, customer, "keep", unlockPin);
    await registry.rejections.clear(customer.name);
    return { wasLocked };
  });
}

export function customerPhoneRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { db } = terminal.store;
  const PHONE = `${CUSTOMER}/phones/:phoneId`;

  app.get("/api/v1/office/enrolment-lanes", async (request): Promise<{ lanes: string[] }> => {
    await requireOffice(terminal, request, "manage");
    return { lanes: await listLanes(db) };
  });

  app.delete<ByCustomer<"phoneId">>(PHONE, async (request, reply) => {
    const customer = await requireCustomer(terminal, request);
    const { phoneId } = request.params;
    // Asked first, so that a wrong id cancels no session.
    const revoked =
      (await hasPhone(db, customer.accountId, phoneId)) &&
      (await changeCustomer(terminal, customer, "cancel", (tx, change) =>
        revokePhone(tx, phoneId, change),
      ));
    if (!revoked) throw customerError("unknown-phone");
    return reply.code(204).send();
  });

  app.delete<ByCustomer<"phoneId" | "otherId">>(
    `${PHONE}/lookalikes/:otherId`,
    async (request, reply) => {
      const customer = await requireCustomer(terminal, request);
      const { phoneId, otherId } = request.params;
      // The link protects that customer too.
      if (await isElsewhere(db, await findPhoneOwner(db, otherId)))
        throw customerError("lookalike-elsewhere");
      const removed = await changeCustomer(terminal, customer, "keep", (tx, change) =>
        unlinkLookalikes(tx, phoneId, otherId, change),
      );
      if (!removed) throw customerError("unknown-lookalike");
      return reply.code(204).send();
    },
  );
}

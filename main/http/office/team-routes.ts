import type { FastifyInstance } from "fastify";
import {
  type IssuedPairingCode,
  type KioskEntry,
  NewKey,
  NewStaff,
  PasswordReset,
  StaffChange,
  type StaffList,
} from "../../contract/team.ts";
import { KioskPairing } from "../../contract/terminal.ts";
import { createApiKey, listApiKeys, revokeApiKey } from "../../store/api-keys.ts";
import { listKiosks, revokeKiosk } from "../../store/kiosks.ts";
import { issuePairingCode } from "../../store/pairing-codes.ts";
import { addStaff, changeStaff, listStaff, resetPassword } from "../../store/staff-changes.ts";
import { requireOffice } from "../access.ts";
import { errorsOf, parse } from "../errors.ts";
import { readPresence } from "../kiosk-presence.ts";
import { shopQuery } from "../shop-choice.ts";
import type { Terminal } from "../terminal.ts";

interface ById {
  Params: { id: string };
}

const teamError = errorsOf({
  "unknown-staff": [404, "There is no such member of staff."],
  "unknown-key": [404, "There is no such key."],
  "unknown-kiosk": [404, "This kiosk is no longer paired."],
  "name-taken": [409, "Someone has that name already, or had it. Add an initial or a surname."],
  "last-manager": [409, "The shop needs a manager. Make someone else a manager first."],
  "own-password": [409, "To change your own password, you must give your current one."],
});

function staffRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, now } = terminal;

  app.get("/api/v1/office/staff", async (request): Promise<StaffList> => {
    const actor = await requireOffice(terminal, request, "read");
    return { staff: await listStaff(store.db), ownId: actor.slice("staff:".length) };
  });

  app.post("/api/v1/office/staff", async (request, reply) => {
    const actor = await requireOffice(terminal, request, "manage");
    const added = await addStaff(store.db, parse(NewStaff, request.body), actor, now());
    if (typeof added === "string") throw teamError(added);
    return reply.code(201).send(added);
  });

  app.patch<ById>("/api/v1/office/staff/:id", async (request) => {
    const actor = await requireOffice(terminal, request, "manage");
    const change = parse(StaffChange, request.body);
    const changed = await changeStaff(store.db, request.params.id, change, actor, now());
    if (typeof changed === "string") throw teamError(changed);
    return changed;
  });

  app.put<ById>("/api/v1/office/staff/:id/password", async (request, reply) => {
    const actor = await requireOffice(terminal, request, "manage");
    const { password } = parse(PasswordReset, request.body);
    const { id } = request.params;
    if (actor === `staff:${id}`) throw teamError("own-password");
    if (!(await resetPassword(store.db, id, password, actor, now())))
      throw teamError("unknown-staff");
    return reply.code(204).send();
  });
}

function keyRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, now } = terminal;

  app.get("/api/v1/office/keys", async (request) => {
    await requireOffice(terminal, request, "read");
    return { keys: await listApiKeys(store.db) };
  });

  app.post("/api/v1/office/keys", async (request, reply) => {
    const actor = await requireOffice(terminal, request, "manage");
    const { name } = parse(NewKey, request.body);
    return reply.code(201).send({ key: await createApiKey(store.db, name, now(), actor) });
  });

  app.delete<ById>("/api/v1/office/keys/:id", async (request, reply) => {
    const actor = await requireOffice(terminal, request, "manage");
    if (!(await revokeApiKey(store.db, request.params.id, actor, now())))
      throw teamError("unknown-key");
    return reply.code(204).send();
  });
}

function laneRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { registry, store, now } = terminal;

  app.get("/api/v1/office/kiosks", async (request): Promise<{ kiosks: KioskEntry[] }> => {
    await requireOffice(terminal, request, "read");
    const [kiosks, isConnected] = [await listKiosks(store.db), await readPresence(terminal)];
    return {
      kiosks: kiosks.map((kiosk) => ({ ...kiosk, connected: isConnected(kiosk) })),
    };
  });

  app.delete<ById>("/api/v1/office/kiosks/:id", async (request, reply) => {
    const actor = await requireOffice(terminal, request, "manage");
    const lane = await revokeKiosk(store.db, request.params.id, actor, now());
    if (lane === null) throw teamError("unknown-kiosk");
    // Wakes its long poll, which then finds that it is revoked.
    await registry.lanes.changed(lane);
    return reply.code(204).send();
  });

  app.post("/api/v1/office/pairing-codes", async (request, reply): Promise<IssuedPairingCode> => {
    const actor = await requireOffice(terminal, request, "manage");
    const { lane } = parse(KioskPairing, request.body);
    const issued = await issuePairingCode(store, lane, actor, now());
    const origin = terminal.networkStaffUrl();
    reply.code(201);
    return { ...issued, lane, kioskUrl: origin && new URL(`/kiosk/${shopQuery()}`, origin).href };
  });
}

export function teamRoutes(app: FastifyInstance, terminal: Terminal): void {
  staffRoutes(app, terminal);
  keyRoutes(app, terminal);
  laneRoutes(app, terminal);
}

import type { FastifyInstance } from "fastify";
import {
  CardForAccount,
  CardForEnrolment,
  type Identification,
  Identify,
  type LaneReaders,
  ReaderLane,
  type Readers,
  type TakenScan,
} from "../contract/readers.ts";
import { readLane } from "../sessions/display.ts";
import { keepPromise, linkAfterEnrolment } from "../sessions/enrolment-card.ts";
import { identify, identifyBy } from "../sessions/identify.ts";
import { findAccount } from "../store/accounts.ts";
import { addCard, type CardDigest } from "../store/cards.ts";
import { isElsewhere } from "../store/shop-customers.ts";
import { requireOffice, requireStaff } from "./access.ts";
import { errorsOf, HttpError, parse } from "./errors.ts";
import { longPoll } from "./long-poll.ts";
import type { BySessionId } from "./session-routes.ts";
import type { Terminal } from "./terminal.ts";

const refusal = errorsOf({
  "unknown-handle": [404, "The card was read too long ago. Scan it again."],
  "unknown-reader": [404, "This reader is not plugged in. Plug it in, and try again."],
  "card-taken": [409, "This card belongs to another account. A manager can remove it there."],
});

export function readerRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { readers, registry, store, now, log } = terminal;
  const { scans, handles } = readers;

  async function requireCard(handle: string): Promise<CardDigest> {
    const card = await handles.find(handle, now());
    if (!card) throw refusal("unknown-handle");
    return card;
  }

  app.get("/api/v1/lanes/:lane/readers", async (request, reply): Promise<LaneReaders> => {
    await requireStaff(terminal, request);
    const { lane } = parse(ReaderLane, request.params);
    await readers.wake();
    const state = await longPoll(terminal, reply, `readers:${lane}`, async () => {
      // The version comes first, so that no change can hide behind it.
      const scanState = await scans.read(lane, now());
      const { remedy, readers: all } = await readers.list();
      return { ...scanState, remedy, readers: all.filter((it) => it.lane === lane) };
    });
    // The caller may have been shut out while it waited.
    await requireStaff(terminal, request);
    return state;
  });

  app.post("/api/v1/lanes/:lane/scan", async (request): Promise<TakenScan> => {
    await requireStaff(terminal, request);
    const { lane } = parse(ReaderLane, request.params);
    await readers.settled();
    const scan = await scans.take(lane, now());
    if (!scan) return { scan: null };
    const { session } = await readLane(registry, lane);
    // Made before or during the lane's last session, it says nothing of the next customer.
    if (session && (session.endedAtMs ?? scan.atMs) >= scan.atMs) return { scan: null };
    if (scan.meanings === null) return { scan: { kind: "unreadable" } };
    return { scan: await identifyBy(terminal, handles, scan.meanings, "scanned") };
  });

  app.post("/api/v1/identify", async (request): Promise<Identification> => {
    await requireStaff(terminal, request);
    return identify(terminal, handles, parse(Identify, request.body));
  });

  app.post("/api/v1/cards", async (request): Promise<Identification> => {
    const actor = await requireStaff(terminal, request);
    const { handle, account: name } = parse(CardForAccount, request.body);
    const card = await requireCard(handle);
    const outcome = await store.db.transaction().execute(async (tx) => {
      const account = await findAccount(tx, name);
      if (await isElsewhere(tx, account)) throw new HttpError("account-elsewhere");
      return account && addCard(tx, card, { accountId: account.id, actor, atMs: now() });
    });
    if (outcome === null)
      throw new HttpError("unknown-account", { message: "There is no such account. Check it." });
    if (outcome === "taken") throw refusal("card-taken");
    await handles.spend(handle);
    return { kind: "account", account: name, lastFour: card.lastFour };
  });

  app.post<BySessionId>("/api/v1/sessions/:id/card", async (request, reply) => {
    const actor = await requireStaff(terminal, request);
    const { handle } = parse(CardForEnrolment, request.body);
    const session = await registry.find(request.params.id);
    if (!session) throw new HttpError("unknown-session");
    if (session.kind !== "enrol" || session.endedAtMs !== null) throw new HttpError("wrong-state");
    const card = await requireCard(handle);
    const { id: sessionId, lane } = session;
    const promised = { sessionId, card, actor };
    await keepPromise(registry, promised);
    await handles.spend(handle);
    linkAfterEnrolment(registry, scans, promised, terminal.stopping).catch(
      async (error: unknown) => {
        log({ type: "task-failed", task: "readers", error });
        // On PostgreSQL the promise is kept, and another try follows.
        if (!store.cluster)
          await scans.noteCard(lane, { sessionId, lastFour: card.lastFour, linked: false });
      },
    );
    return reply.code(202).send();
  });

  app.get("/api/v1/office/readers", async (request): Promise<Readers> => {
    await requireOffice(terminal, request, "read");
    await readers.wake();
    return readers.list();
  });

  app.put<{ Params: { reader: string } }>(
    "/api/v1/office/readers/:reader",
    async (request): Promise<Readers> => {
      const actor = await requireOffice(terminal, request, "manage");
      const { lane } = parse(ReaderLane, request.body);
      if (!(await readers.assign(request.params.reader, lane, actor)))
        throw refusal("unknown-reader");
      return readers.list();
    },
  );
}

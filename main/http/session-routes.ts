import type { FastifyInstance } from "fastify";
import { z } from "zod";
import { IdempotencyKey, Lane, PinEntry, type Session, StartSession } from "../contract/session.ts";
import type { LaneState } from "../contract/terminal.ts";
import { cancel, enterPin } from "../sessions/answers.ts";
import { challengePng, readLane } from "../sessions/display.ts";
import { startOnce } from "../sessions/idempotency.ts";
import { receiptKey } from "../sessions/receipt.ts";
import type { SessionRecord } from "../sessions/record.ts";
import { staffView } from "../sessions/views.ts";
import { requireStaff } from "./access.ts";
import { parse, unwrap } from "./errors.ts";
import { longPoll, pollSession } from "./long-poll.ts";
import { openApiDocument } from "./openapi/document.ts";
import { overrideRoutes } from "./override-routes.ts";
import type { Terminal } from "./terminal.ts";

export interface BySessionId {
  Params: { id: string };
}

const StartHeaders = z.object({ "idempotency-key": IdempotencyKey.optional() });
const LaneParams = z.object({ lane: Lane });

/** For till software and the cashier's page. A long poll asks twice who calls: a key can be revoked meanwhile. */
export function sessionRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { registry, store, now } = terminal;
  const view = (session: SessionRecord): Session =>
    staffView(session, terminal.phoneUrl(session.id), now());

  app.post("/api/v1/sessions", async (request, reply) => {
    const actor = await requireStaff(terminal, request);
    const start = parse(StartSession, request.body);
    const key = parse(StartHeaders, request.headers)["idempotency-key"];
    const { session, replayed } = unwrap(await startOnce(registry, start, actor, key));
    if (replayed) reply.header("idempotent-replayed", "true");
    reply.code(201).header("location", `/api/v1/sessions/${session.id}`);
    return view(session);
  });

  app.get<BySessionId>("/api/v1/sessions/:id", async (request, reply) => {
    await requireStaff(terminal, request);
    const session = await pollSession(terminal, reply, request.params.id);
    await requireStaff(terminal, request);
    return view(session);
  });

  app.get<BySessionId>("/api/v1/sessions/:id/challenge.png", async (request, reply) => {
    await requireStaff(terminal, request);
    const png = unwrap(await challengePng(registry, request.params.id));
    return reply.type("image/png").send(png);
  });

  app.post<BySessionId>("/api/v1/sessions/:id/pin", async (request) => {
    const actor = await requireStaff(terminal, request);
    const { pin } = parse(PinEntry, request.body);
    return view(unwrap(await enterPin(registry, request.params.id, pin, actor)));
  });

  app.post<BySessionId>("/api/v1/sessions/:id/cancel", async (request) => {
    const actor = await requireStaff(terminal, request);
    return view(unwrap(await cancel(registry, request.params.id, "cancelled-by-staff", actor)));
  });

  overrideRoutes(app, terminal);

  app.get("/api/v1/lanes/:lane", async (request, reply): Promise<LaneState> => {
    await requireStaff(terminal, request);
    const { lane } = parse(LaneParams, request.params);
    const snapshot = await longPoll(terminal, reply, `lane:${lane}`, () =>
      readLane(registry, lane),
    );
    await requireStaff(terminal, request);
    return { ...snapshot, session: snapshot.session && view(snapshot.session) };
  });

  app.get("/api/v1/receipt-key", async (request) => {
    await requireStaff(terminal, request);
    return receiptKey(store.keys.receipts);
  });

  let document: object | undefined;
  app.get("/api/v1/openapi.json", async (request) => {
    await requireStaff(terminal, request);
    document ??= openApiDocument();
    return document;
  });
}

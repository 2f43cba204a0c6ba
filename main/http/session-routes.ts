import type { FastifyInstance } from "fastify";
import { z } from "zod";
import { Lane, PinEntry, type Session, StartSession } from "../contract/session.ts";
import { Credentials, type LaneState } from "../contract/terminal.ts";
import { approveAsManager, cancel, enterPin } from "../sessions/answers.ts";
import { challengePng, readLane } from "../sessions/display.ts";
import { receiptKey } from "../sessions/receipt.ts";
import type { SessionRecord } from "../sessions/record.ts";
import { startSession } from "../sessions/start.ts";
import { staffView } from "../sessions/views.ts";
import { requireStaff } from "./access.ts";
import { HttpError, parse, unwrap } from "./errors.ts";
import { longPoll, pollSession } from "./long-poll.ts";
import { requireManager } from "./passwords.ts";
import type { Terminal } from "./terminal.ts";

export interface BySessionId {
  Params: { id: string };
}

const LaneParams = z.object({ lane: Lane });

/** For till software and the cashier's page. */
export function sessionRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { registry, store, now } = terminal;
  const view = (session: SessionRecord): Session =>
    staffView(session, terminal.phoneUrl(session.id), now());

  app.post("/api/v1/sessions", async (request, reply) => {
    const actor = await requireStaff(terminal, request);
    const session = unwrap(await startSession(registry, parse(StartSession, request.body), actor));
    reply.code(201).header("location", `/api/v1/sessions/${session.id}`);
    return view(session);
  });

  app.get<BySessionId>("/api/v1/sessions/:id", async (request, reply) => {
    await requireStaff(terminal, request);
    return view(await pollSession(terminal, reply, request.params.id));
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

  app.post<BySessionId>("/api/v1/sessions/:id/manager-approval", async (request) => {
    const actor = await requireStaff(terminal, request);
    const credentials = parse(Credentials, request.body);
    const session = await registry.find(request.params.id);
    if (!session) throw new HttpError("unknown-session");
    const { id: sessionId, accountId, lane } = session;
    const manager = await requireManager(terminal, credentials, {
      actor,
      sessionId,
      accountId,
      lane,
    });
    return view(unwrap(await approveAsManager(registry, sessionId, manager.id)));
  });

  app.get("/api/v1/lanes/:lane", async (request, reply): Promise<LaneState> => {
    await requireStaff(terminal, request);
    const { lane } = parse(LaneParams, request.params);
    const snapshot = await longPoll(terminal, reply, `lane:${lane}`, () =>
      readLane(registry, lane),
    );
    return { ...snapshot, session: snapshot.session && view(snapshot.session) };
  });

  app.get("/api/v1/receipt-key", async (request) => {
    await requireStaff(terminal, request);
    return receiptKey(store.keys.receipts);
  });
}

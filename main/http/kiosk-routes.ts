import type { FastifyInstance, FastifyRequest } from "fastify";
import { z } from "zod";
import { type KioskSession, PinEntry } from "../contract/session.ts";
import { KioskDisplay, KioskPairing, type KioskState } from "../contract/terminal.ts";
import { cancel, enterPin } from "../sessions/answers.ts";
import { challengePng, readLane, setDisplay } from "../sessions/display.ts";
import { RESULT_MS } from "../sessions/limits.ts";
import type { SessionRecord } from "../sessions/record.ts";
import { kioskView } from "../sessions/views.ts";
import type { Actor } from "../store/events.ts";
import { pairKiosk } from "../store/kiosks.ts";
import { readShop } from "../store/shop.ts";
import { KIOSK_COOKIE, requireKiosk, requireStaff, STAFF_LISTENER_COOKIE } from "./access.ts";
import { HttpError, parse, unwrap } from "./errors.ts";
import { LONG_COOKIE_SECONDS } from "./listener.ts";
import { longPoll } from "./long-poll.ts";
import type { BySessionId } from "./session-routes.ts";
import type { Terminal } from "./terminal.ts";

const KioskQuery = z.object({ window: z.enum(["own", "embedded"]).optional() });
const ChallengeQuery = z.object({ serial: z.coerce.number().int().optional() });

/** For the screen that faces the customer. It knows its own lane only, and no account or score. */
export function kioskRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { registry, store, now } = terminal;
  const view = (session: SessionRecord): KioskSession =>
    kioskView(session, terminal.phoneUrl(session.id), now());

  async function requireOwnLane(request: FastifyRequest<BySessionId>): Promise<Actor> {
    const kiosk = await requireKiosk(terminal, request);
    const session = await registry.find(request.params.id);
    if (session?.lane !== kiosk.lane) throw new HttpError("unknown-session");
    return `kiosk:${kiosk.id}`;
  }

  async function kioskState(lane: string): Promise<KioskState> {
    const { version, session } = await readLane(registry, lane);
    const { name, currency, locale } = await readShop(store.db);
    const current =
      session && (session.endedAtMs === null || now() < session.endedAtMs + RESULT_MS);
    return {
      version,
      shop: { name, currency, locale },
      lane,
      selfSigned: terminal.selfSigned(),
      session: current ? view(session) : null,
    };
  }

  app.post("/api/v1/kiosk/pair", async (request, reply): Promise<KioskState> => {
    const actor = await requireStaff(terminal, request);
    const { lane } = parse(KioskPairing, request.body);
    const token = await pairKiosk(
      store.db,
      { lane, actor, replaces: request.cookies[KIOSK_COOKIE] },
      now(),
    );
    reply.setCookie(KIOSK_COOKIE, token, { ...STAFF_LISTENER_COOKIE, maxAge: LONG_COOKIE_SECONDS });
    return kioskState(lane);
  });

  app.get("/api/v1/kiosk", async (request, reply): Promise<KioskState> => {
    const { lane } = await requireKiosk(terminal, request);
    const ownWindow = parse(KioskQuery, request.query).window === "own";
    if (ownWindow) registry.lanes.kioskPollBegan(lane);
    return longPoll(terminal, reply, `lane:${lane}`, () => kioskState(lane)).finally(() => {
      if (ownWindow) registry.lanes.kioskPollEnded(lane, now());
    });
  });

  app.put("/api/v1/kiosk/display", async (request, reply) => {
    const { lane } = await requireKiosk(terminal, request);
    await setDisplay(registry, lane, parse(KioskDisplay, request.body));
    return reply.code(204).send();
  });

  app.get<BySessionId>("/api/v1/kiosk/sessions/:id/challenge.png", async (request, reply) => {
    await requireOwnLane(request);
    const { serial } = parse(ChallengeQuery, request.query);
    const png = unwrap(await challengePng(registry, request.params.id, serial));
    return reply.type("image/png").send(png);
  });

  app.post<BySessionId>("/api/v1/kiosk/sessions/:id/pin", async (request) => {
    const actor = await requireOwnLane(request);
    const { pin } = parse(PinEntry, request.body);
    return view(unwrap(await enterPin(registry, request.params.id, pin, actor)));
  });

  app.post<BySessionId>("/api/v1/kiosk/sessions/:id/cancel", async (request) => {
    const actor = await requireOwnLane(request);
    return view(unwrap(await cancel(registry, request.params.id, "cancelled-at-kiosk", actor)));
  });
}

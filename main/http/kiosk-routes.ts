import type { FastifyInstance, FastifyRequest } from "fastify";
import { z } from "zod";
import { type KioskSession, PinEntry } from "../contract/session.ts";
import { KioskDisplay, type KioskState } from "../contract/terminal.ts";
import { cancel, enterPin } from "../sessions/answers.ts";
import { challengePng, readLane, setDisplay } from "../sessions/display.ts";
import { RESULT_MS } from "../sessions/limits.ts";
import { readCodes } from "../sessions/liveness/moves.ts";
import type { SessionRecord } from "../sessions/record.ts";
import { startSelfService } from "../sessions/self-service.ts";
import { kioskView } from "../sessions/views.ts";
import type { Actor } from "../store/events.ts";
import { isRevoked, type Kiosk } from "../store/kiosks.ts";
import { readSelfService } from "../store/self-service.ts";
import { readShop } from "../store/shop.ts";
import { KIOSK_COOKIE, requireKiosk } from "./access.ts";
import { HttpError, parse, unwrap } from "./errors.ts";
import { kioskPairingRoutes, setKioskCookie } from "./kiosk-pairing-routes.ts";
import { whileConnected } from "./kiosk-presence.ts";
import { longPoll } from "./long-poll.ts";
import type { BySessionId } from "./session-routes.ts";
import type { Terminal } from "./terminal.ts";

/** A browser drops a cookie after 400 days, and a kiosk runs for years. */
const RENEW_COOKIE_AFTER_MS = 30 * 24 * 60 * 60_000;

const KioskQuery = z.object({
  after: z.unknown().optional(),
  window: z.enum(["own", "embedded"]).optional(),
});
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

  async function kioskState({ lane, pairedByCode }: Kiosk): Promise<KioskState> {
    const { version, session } = await readLane(registry, lane);
    // A lane without a cashier has no other page that would have its reader opened.
    if (session?.screening?.steps.includes("imei") && session.endedAtMs === null)
      void terminal.readers.wake();
    const { name, currency, locale } = await readShop(store.db);
    const current =
      session && (session.endedAtMs === null || now() < session.endedAtMs + RESULT_MS);
    return {
      version,
      shop: { name, currency, locale },
      lane,
      pairedByCode,
      selfSigned: terminal.selfSigned(),
      selfService: (await readSelfService(store.db)).enabled,
      session: current ? view(session) : null,
    };
  }

  kioskPairingRoutes(app, terminal, kioskState);

  app.get("/api/v1/kiosk", async (request, reply): Promise<KioskState> => {
    const kiosk = await requireKiosk(terminal, request);
    const { lane } = kiosk;
    const { window, after } = parse(KioskQuery, request.query);
    const ownWindow = window === "own";
    const token = request.cookies[KIOSK_COOKIE];
    // Not in a long poll, whose late reply could put the cookie over a newer one.
    if (token && after === undefined && now() - kiosk.pairedAtMs > RENEW_COOKIE_AFTER_MS)
      setKioskCookie(reply, token);
    async function read(): Promise<KioskState> {
      const state = await kioskState(kiosk);
      // Asked last, so that nothing that happened after a revocation is in the reply.
      if (await isRevoked(store.db, kiosk.id)) throw new HttpError("kiosk-not-paired");
      return state;
    }
    try {
      if (ownWindow) await registry.lanes.kioskPollBegan(lane);
      return await whileConnected(terminal, kiosk, () =>
        longPoll(terminal, reply, `lane:${lane}`, read),
      );
    } finally {
      if (ownWindow) await registry.lanes.kioskPollEnded(lane, now());
    }
  });

  app.put("/api/v1/kiosk/display", async (request, reply) => {
    const { lane } = await requireKiosk(terminal, request);
    await setDisplay(registry, lane, parse(KioskDisplay, request.body));
    return reply.code(204).send();
  });

  app.post("/api/v1/kiosk/sessions", async (request, reply) => {
    const { id, lane } = await requireKiosk(terminal, request);
    const session = unwrap(await startSelfService(registry, lane, `kiosk:${id}`));
    return reply.code(201).send(view(session));
  });

  app.get<BySessionId>("/api/v1/kiosk/sessions/:id/challenge.png", async (request, reply) => {
    await requireOwnLane(request);
    const { serial } = parse(ChallengeQuery, request.query);
    const png = unwrap(await challengePng(registry, request.params.id, serial));
    return reply.type("image/png").send(png);
  });

  app.get<BySessionId>("/api/v1/kiosk/sessions/:id/codes", async (request) => {
    await requireOwnLane(request);
    return unwrap(await readCodes(registry, request.params.id));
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

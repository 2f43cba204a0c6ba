import { join } from "node:path";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { HINTS } from "../contract/hints.ts";
import type { PhoneSession } from "../contract/session.ts";
import { cancel, claim, confirm } from "../sessions/answers.ts";
import { submitPhoto } from "../sessions/photos.ts";
import type { SessionRecord } from "../sessions/record.ts";
import { phoneView } from "../sessions/views.ts";
import { hashToken, newToken } from "../store/hashing.ts";
import { findSessionId } from "../store/sessions.ts";
import { readShop } from "../store/shop.ts";
import { HttpError, unwrap } from "./errors.ts";
import { LONG_COOKIE_SECONDS } from "./listener.ts";
import { pollSession } from "./long-poll.ts";
import { sendPage } from "./pages.ts";
import type { Terminal } from "./terminal.ts";
import { declaredBytes, receiveUpload } from "./upload.ts";

interface ByToken {
  Params: { token: string };
}

/** The prefix makes browsers refuse this name from plain HTTP and from a sibling host. */
const BROWSER_COOKIE = "__Host-grainpass";
const MAX_USER_AGENT_LENGTH = 512;

/** Null unless this verifier issued the cookie, so nobody can choose a browser's identity. */
function browserIdOf(request: FastifyRequest): string | null {
  const cookie = request.cookies[BROWSER_COOKIE];
  return cookie ? request.unsignCookie(cookie).value : null;
}

export function phoneRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { registry, store, now } = terminal;
  const view = async (session: SessionRecord): Promise<PhoneSession> =>
    phoneView(session, await readShop(store.db), terminal.trial !== null, now());

  /** An open session's link always works, whatever else has come from its address. */
  async function findLink(request: FastifyRequest<ByToken>): Promise<string | null> {
    const open = registry.findOpenLink(request.params.token);
    if (open) return open;
    // A browser that has been here may come back for its result.
    if (!browserIdOf(request)) await app.door.requireFewRefusals(request);
    return findSessionId(store.db, request.params.token);
  }

  async function requireSession(request: FastifyRequest<ByToken>): Promise<string> {
    const id = await findLink(request);
    if (!id) throw await app.door.turnAway(request, "unknown-session");
    return id;
  }

  async function requireOwner(request: FastifyRequest<ByToken>): Promise<string> {
    const id = await requireSession(request);
    const browserId = browserIdOf(request);
    const session = await registry.find(id);
    if (!browserId || session?.browserHash !== hashToken(browserId))
      throw await app.door.turnAway(request, "not-owner");
    app.door.welcome(request);
    return id;
  }

  app.get<ByToken>("/s/:token", async (request, reply) => {
    // A customer with a dead link still gets the page, which says what to do.
    if (!(await findLink(request))) {
      await app.door.turnAway(request, "unknown-session");
      reply.code(404);
    }
    return sendPage(reply, join(terminal.pagesDir, "phone", "index.html"));
  });

  app.post<ByToken>("/s/:token/claim", async (request, reply) => {
    const id = await requireSession(request);
    const browserId = browserIdOf(request) ?? newToken();
    const session = unwrap(await claim(registry, id, hashToken(browserId)));
    // Set on every claim, so that a regular customer's cookie never runs out.
    reply.setCookie(BROWSER_COOKIE, browserId, {
      signed: true,
      httpOnly: true,
      secure: true,
      sameSite: "lax",
      path: "/",
      maxAge: LONG_COOKIE_SECONDS,
    });
    return view(session);
  });

  app.get<ByToken>("/s/:token/status", async (request, reply) =>
    view(await pollSession(terminal, reply, await requireOwner(request), "phone")),
  );

  app.post<ByToken>("/s/:token/confirm", async (request) =>
    view(unwrap(await confirm(registry, await requireOwner(request)))),
  );

  app.post<ByToken>("/s/:token/decline", async (request) =>
    view(unwrap(await cancel(registry, await requireOwner(request), "declined", "phone"))),
  );

  app.post<ByToken>("/s/:token/photos", async (request, reply) => {
    const id = await requireOwner(request);
    const userAgent = request.headers["user-agent"]?.slice(0, MAX_USER_AGENT_LENGTH) ?? "";
    const result = await submitPhoto(registry, id, {
      userAgent,
      declaredBytes: declaredBytes(request.raw),
      receive: (into) => receiveUpload(request.raw, into, terminal.limits.uploadStepMs),
    });
    if (!result.ok) {
      const session = await registry.find(id);
      const fields = session ? await view(session) : {};
      throw new HttpError(result.refusal, { fields, retryAfterMs: result.retryAfterMs });
    }
    const { session, uploadProblem: code } = result.value;
    if (code !== "too-many-bytes" && code !== "too-many-pixels") return view(session);
    reply.code(413);
    return {
      ...(await view(session)),
      code,
      message: HINTS[code],
      hintCode: code,
      hint: HINTS[code],
    };
  });
}

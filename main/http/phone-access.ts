import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import type { PhoneSession } from "../contract/session.ts";
import { wantsProfile } from "../sessions/profile.ts";
import type { SessionRecord } from "../sessions/record.ts";
import { phoneView } from "../sessions/views.ts";
import { hashToken } from "../store/hashing.ts";
import { findSessionId } from "../store/sessions.ts";
import { readShop } from "../store/shop.ts";
import { LONG_COOKIE_SECONDS } from "./listener.ts";
import type { Terminal } from "./terminal.ts";

export interface ByToken {
  Params: { token: string };
}

/** The guards of the phone's routes, each of which gives the session's id, and their reply. */
export interface PhoneAccess {
  findLink(request: FastifyRequest<ByToken>): Promise<string | null>;
  requireSession(request: FastifyRequest<ByToken>): Promise<string>;
  requireOwner(request: FastifyRequest<ByToken>): Promise<string>;
  view(session: SessionRecord): Promise<PhoneSession>;
}

/** The prefix makes browsers refuse this name from plain HTTP and from a sibling host. */
export const BROWSER_COOKIE = "__Host-grainpass";
const MAX_USER_AGENT_LENGTH = 512;

/** Null unless this verifier issued the cookie, so nobody can choose a browser's identity. */
export function browserIdOf(request: FastifyRequest): string | null {
  const cookie = request.cookies[BROWSER_COOKIE];
  return cookie ? request.unsignCookie(cookie).value : null;
}

export function bindBrowser(reply: FastifyReply, browserId: string): void {
  reply.setCookie(BROWSER_COOKIE, browserId, {
    signed: true,
    httpOnly: true,
    secure: true,
    sameSite: "lax",
    path: "/",
    maxAge: LONG_COOKIE_SECONDS,
  });
}

export function userAgentOf(request: FastifyRequest): string {
  return request.headers["user-agent"]?.slice(0, MAX_USER_AGENT_LENGTH) ?? "";
}

export function phoneAccess(app: FastifyInstance, terminal: Terminal): PhoneAccess {
  const { registry, store, now } = terminal;
  const view = async (session: SessionRecord): Promise<PhoneSession> => ({
    ...phoneView(session, await readShop(store.db), terminal.trial !== null, now()),
    ...((await wantsProfile(store, session)) && { profileWanted: true }),
  });

  /** An open session's link always works, whatever else has come from its address. */
  async function findLink(request: FastifyRequest<ByToken>): Promise<string | null> {
    const open = await registry.findOpenLink(request.params.token);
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

  return { findLink, requireSession, requireOwner, view };
}

import type { FastifyReply, FastifyRequest } from "fastify";
import { hashToken } from "../../store/hashing.ts";
import { STAFF_LISTENER_COOKIE } from "../access.ts";
import { LONG_COOKIE_SECONDS } from "../listener.ts";

// A browser is trusted with recovery codes once it has signed in by photo, or has been given the
// codes. It sends the cookie to the real host alone, so no relay has one. A new phone ends the trust.

function cookieName(phoneId: string): string {
  return `grainpass-trusted-${hashToken(phoneId).slice(0, 12)}`;
}

export function trustBrowser(reply: FastifyReply, phoneId: string): void {
  reply.setCookie(cookieName(phoneId), `trusted-${phoneId}`, {
    ...STAFF_LISTENER_COOKIE,
    path: "/api/v1/sign-in",
    signed: true,
    maxAge: LONG_COOKIE_SECONDS,
  });
}

export function isTrustedBrowser(request: FastifyRequest, phoneId: string): boolean {
  const cookie = request.cookies[cookieName(phoneId)];
  return cookie !== undefined && request.unsignCookie(cookie).value === `trusted-${phoneId}`;
}

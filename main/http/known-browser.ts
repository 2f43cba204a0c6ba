import type { FastifyReply, FastifyRequest } from "fastify";
import { hashToken, newToken } from "../store/hashing.ts";
import { shopKey } from "../store/shop-scope.ts";
import { STAFF_LISTENER_COOKIE } from "./access.ts";
import { isOnLoopbackListener } from "./forwarding.ts";
import { LONG_COOKIE_SECONDS } from "./listener.ts";

// A browser in which someone has signed in keeps a count of wrong passwords of its own, so that
// guesses from anywhere else cannot keep that person out. The cookie grants nothing else.

/** A namesake in another shop must not get counts of their own with which to guess here. */
function personOf(staffName: string): string {
  return hashToken(shopKey(staffName));
}

/** One for each person, since staff share a till. */
function cookieName(staffName: string): string {
  return `grainpass-known-${personOf(staffName).slice(0, 12)}`;
}

export function rememberSignIn(reply: FastifyReply, staffName: string): void {
  reply.setCookie(cookieName(staffName), `${personOf(staffName)}-${newToken()}`, {
    ...STAFF_LISTENER_COOKIE,
    path: "/api/v1/sign-in",
    signed: true,
    maxAge: LONG_COOKIE_SECONDS,
  });
}

/**
 * Whose count a sign-in goes to. Strangers on the network have one for each address. Those on the
 * loopback listener share one, since a program on this machine can pick any address there.
 */
export function signInSource(request: FastifyRequest, staffName: string): string {
  const cookie = request.cookies[cookieName(staffName)];
  const value = cookie ? request.unsignCookie(cookie).value : null;
  if (value?.startsWith(personOf(staffName))) return `browser:${value}`;
  return isOnLoopbackListener(request) ? "stranger" : `stranger:${request.ip}`;
}

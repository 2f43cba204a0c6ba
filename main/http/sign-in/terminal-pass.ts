// The shell's windows have no address bar to photograph. Being on loopback proves nothing, since a
// proxy on this machine makes every caller look local. So the verifier hands a pass to the process
// that started it, whose browser exchanges it for a cookie. Both are derived, and outlast a restart.

import { createHmac, timingSafeEqual } from "node:crypto";
import type { FastifyInstance, FastifyRequest } from "fastify";
import type { Keys } from "../../store/keys.ts";
import { shopKey } from "../../store/shop-scope.ts";
import { STAFF_LISTENER_COOKIE } from "../access.ts";
import { HttpError } from "../errors.ts";
import { isLocal } from "../forwarding.ts";
import type { Terminal } from "../terminal.ts";

/** Time for a browser to start on a machine that is still booting. */
export const TERMINAL_PASS_MS: number = 5 * 60_000;
const COOKIE = "grainpass-terminal";

/** For the current shop: one shop's terminal spares nobody the photo in another. */
function derive(keys: Keys, purpose: string): string {
  return createHmac("sha256", keys.signIns)
    .update(`terminal ${shopKey(purpose)}`)
    .digest("base64url");
}

function isSame(given: string, expected: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(expected)];
  return a.length === b.length && timingSafeEqual(a, b);
}

function passUntil(keys: Keys, expiresAtMs: number): string {
  return `${expiresAtMs}.${derive(keys, `pass ${expiresAtMs}`)}`;
}

export function issueTerminalPass(keys: Keys, nowMs: number): string {
  return passUntil(keys, Math.floor(nowMs) + TERMINAL_PASS_MS);
}

function isValidPass(keys: Keys, pass: string, nowMs: number): boolean {
  const expiresAtMs = Number.parseInt(pass, 10);
  return isSame(pass, passUntil(keys, expiresAtMs)) && nowMs < expiresAtMs;
}

/** Whether the request comes from a window that the shell opened. */
export function isTerminalWindow({ store }: Terminal, request: FastifyRequest): boolean {
  const cookie = request.cookies[COOKIE] ?? "";
  return isLocal(request) && isSame(cookie, derive(store.keys, "window"));
}

/** It takes a form, which keeps the pass out of addresses. It is outside /api/, since a file posts it. */
export function terminalPassRoutes(app: FastifyInstance, { store, now }: Terminal): void {
  app.register(async (forms) => {
    forms.removeAllContentTypeParsers();
    forms.addContentTypeParser("*", { parseAs: "string" }, forms.defaultTextParser);
    forms.post<{ Body?: string }>("/terminal-window", async (request, reply) => {
      if (!isLocal(request)) throw new HttpError("not-found");
      const pass = new URLSearchParams(request.body).get("pass") ?? "";
      if (isValidPass(store.keys, pass, now())) {
        const options = { ...STAFF_LISTENER_COOKIE, path: "/api/v1/sign-in" };
        reply.setCookie(COOKIE, derive(store.keys, "window"), options);
      }
      // The till must open whatever became of the pass.
      return reply.redirect("/cashier/", 303);
    });
  });
}

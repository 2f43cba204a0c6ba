import { unsign } from "@fastify/cookie";
import type { FastifyInstance, FastifyRequest } from "fastify";
import type { Store } from "../store/open.ts";
import { BROWSER_COOKIE } from "./phone-access.ts";

// A shop's cookies from before its move bear its former signature. These hooks come after the choice
// of a shop, and show them to the routes with the chain's.

function signOver(request: FastifyRequest, name: string, secrets: Iterable<Buffer>): void {
  for (const secret of secrets) {
    const { value } = unsign(request.cookies[name] ?? "", secret);
    if (value === null) continue;
    request.cookies[name] = request.signCookie(value);
    return;
  }
}

/** In every shop. The phone gets the chain's signature with its next claim. */
export function acceptFormerPhones(app: FastifyInstance, { formerKeys }: Store): void {
  if (!formerKeys) return;
  app.addHook("onRequest", async (request) => {
    const cookie = request.cookies[BROWSER_COOKIE];
    if (!cookie || request.unsignCookie(cookie).valid) return;
    const secrets = [...(await formerKeys.all()).values()].map((keys) => keys.browserCookies);
    signOver(request, BROWSER_COOKIE, secrets);
  });
}

/** Only in the shop that signed them. */
export function acceptFormerStaff(app: FastifyInstance, { formerKeys }: Store): void {
  if (!formerKeys) return;
  app.addHook("onRequest", async (request) => {
    const secret = formerKeys.ofShop()?.staffCookies;
    if (secret) for (const name of Object.keys(request.cookies)) signOver(request, name, [secret]);
  });
}

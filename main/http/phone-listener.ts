import type { Server } from "node:https";
import { join } from "node:path";
import fastifyCookie from "@fastify/cookie";
import { type FastifyInstance, fastify } from "fastify";
import type { TlsIdentity } from "../network/identity.ts";
import { acceptFormerPhones } from "./former-cookies.ts";
import { proxyTest } from "./forwarding.ts";
import { REQUEST_MS } from "./limits.ts";
import { harden, LISTENER_OPTIONS, tlsOptions } from "./listener.ts";
import { isFromElsewhere } from "./origin.ts";
import { serveAssets } from "./pages.ts";
import { phoneRoutes } from "./phone-routes.ts";
import { phoneShop, scopeToShops } from "./shop-choice.ts";
import { signInPhoneRoutes } from "./sign-in/phone-routes.ts";
import type { Terminal } from "./terminal.ts";

/** A route reads its own body, and only once it knows that the session's owner sends it. */
function leaveBodiesUnread(app: FastifyInstance): void {
  app.addHook("onRequest", async (request) => {
    delete request.raw.headers["content-type"];
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", (_request, _body, done) => done(null));
}

export function createPhoneListener(
  terminal: Terminal,
  identity: TlsIdentity,
): FastifyInstance<Server> {
  const { limits, log, store } = terminal;
  const isProxy = proxyTest(terminal.proxy);
  const app = fastify({
    ...LISTENER_OPTIONS,
    requestTimeout: REQUEST_MS.phone,
    keepAliveTimeout: limits.idleMs,
    https: tlsOptions(identity, limits),
    trustProxy: terminal.proxy !== null && isProxy,
  });
  harden(app, log, limits.phoneConnections, { store, name: "phone" }, isProxy);
  terminal.metrics.countRequests(app, "phone");
  terminal.drain.follow(app, "network");
  // Another site's claim would come without the browser's cookie, and so replace it.
  app.addHook("onRequest", async (request) => {
    if (request.method === "POST" && isFromElsewhere(request))
      throw await app.door.turnAway(request, "cross-origin");
  });
  leaveBodiesUnread(app);
  app.register(fastifyCookie, { secret: terminal.store.keys.browserCookies });
  scopeToShops(app, terminal.store, phoneShop);
  acceptFormerPhones(app, terminal.store);
  serveAssets(app, join(terminal.pagesDir, "phone", "assets"));
  phoneRoutes(app, terminal);
  signInPhoneRoutes(app, terminal);
  return app;
}

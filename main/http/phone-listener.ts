import type { Server } from "node:https";
import { join } from "node:path";
import fastifyCookie from "@fastify/cookie";
import { type FastifyInstance, fastify } from "fastify";
import type { Certificate } from "./certificate.ts";
import { harden, LISTENER_OPTIONS } from "./listener.ts";
import { serveAssets } from "./pages.ts";
import { phoneRoutes } from "./phone-routes.ts";
import type { Terminal } from "./terminal.ts";

/** A photo's format is told from its bytes, and no other route here has a body. */
function leaveBodiesUnread(app: FastifyInstance): void {
  app.addHook("onRequest", async (request) => {
    delete request.raw.headers["content-type"];
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", (_request, _body, done) => done(null));
}

export function createPhoneListener(
  terminal: Terminal,
  certificate: Certificate,
): FastifyInstance<Server> {
  const app = fastify({ ...LISTENER_OPTIONS, https: { ...certificate, minVersion: "TLSv1.2" } });
  harden(app, terminal.log);
  leaveBodiesUnread(app);
  app.register(fastifyCookie, { secret: terminal.store.keys.browserCookies });
  serveAssets(app, join(terminal.pagesDir, "phone", "assets"));
  phoneRoutes(app, terminal);
  return app;
}

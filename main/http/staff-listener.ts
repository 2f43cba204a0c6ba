import { join } from "node:path";
import fastifyCookie from "@fastify/cookie";
import { type FastifyInstance, fastify } from "fastify";
import { requireLoopbackHost } from "./access.ts";
import { kioskRoutes } from "./kiosk-routes.ts";
import { harden, LISTENER_OPTIONS } from "./listener.ts";
import { sendPage, serveAssets } from "./pages.ts";
import { sessionRoutes } from "./session-routes.ts";
import { signInRoutes } from "./sign-in-routes.ts";
import type { Terminal } from "./terminal.ts";

/** Clients label a POST without a body in many ways, so an empty one passes under any type. */
function acceptJson(app: FastifyInstance): void {
  const parseJson = app.getDefaultJsonParser("error", "error");
  app.removeAllContentTypeParsers();
  app.addContentTypeParser<string>("*", { parseAs: "string" }, (request, body, done) => {
    if (body === "") done(null, undefined);
    else parseJson(request, body, done);
  });
}

export function createStaffListener(terminal: Terminal): FastifyInstance {
  const app = fastify(LISTENER_OPTIONS);
  const pages = join(terminal.pagesDir, "staff");
  harden(app, terminal.log);
  acceptJson(app);
  app.register(fastifyCookie);
  app.addHook("onRequest", async (request) => requireLoopbackHost(request));

  app.get("/healthz", async () => ({ status: "ok" }));
  app.get("/", (_request, reply) => reply.redirect("/cashier/"));
  for (const page of ["cashier", "kiosk"]) {
    app.get(`/${page}`, (request, reply) => reply.redirect(request.url.replace(/(\?|$)/, "/$1")));
    app.get(`/${page}/`, (_request, reply) => sendPage(reply, join(pages, page, "index.html")));
  }
  serveAssets(app, join(pages, "assets"));
  signInRoutes(app, terminal);
  sessionRoutes(app, terminal);
  kioskRoutes(app, terminal);
  return app;
}

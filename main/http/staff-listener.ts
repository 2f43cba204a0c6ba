import type { Server } from "node:https";
import { join } from "node:path";
import fastifyCookie from "@fastify/cookie";
import { type FastifyInstance, type FastifyRequest, fastify } from "fastify";
import type { TlsIdentity } from "../network/identity.ts";
import { accountRoutes } from "./account-routes.ts";
import { HttpError } from "./errors.ts";
import { acceptFormerStaff } from "./former-cookies.ts";
import { isForwarded, proxyTest } from "./forwarding.ts";
import { imeiRoutes } from "./imei-routes.ts";
import { kioskRoutes } from "./kiosk-routes.ts";
import { REQUEST_MS } from "./limits.ts";
import { harden, headerTimeouts, LISTENER_OPTIONS, tlsOptions } from "./listener.ts";
import { auditRoutes } from "./office/audit-routes.ts";
import { backupRoutes } from "./office/backup-routes.ts";
import { bypassRoutes } from "./office/bypass-routes.ts";
import { chainRoutes } from "./office/chain-routes.ts";
import { customerRoutes } from "./office/customer-routes.ts";
import { profileRoutes } from "./office/profile-routes.ts";
import { selfServiceRoutes } from "./office/self-service-routes.ts";
import { settingsRoutes } from "./office/settings-routes.ts";
import { signInSettingsRoutes } from "./office/sign-in-settings-routes.ts";
import { tacRoutes } from "./office/tac-routes.ts";
import { teamRoutes } from "./office/team-routes.ts";
import { metricsRoute } from "./operation/metrics-routes.ts";
import { READINESS_ROUTE, readinessRoute } from "./operation/readiness.ts";
import { hostNameOf, isFromElsewhere, isLoopbackHost } from "./origin.ts";
import { sendPage, serveAssets } from "./pages.ts";
import { readerRoutes } from "./reader-routes.ts";
import { sessionRoutes } from "./session-routes.ts";
import { scopeToShops, staffShop } from "./shop-choice.ts";
import { siteRoutes } from "./sign-in/site-routes.ts";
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

function serveStaff(app: FastifyInstance, terminal: Terminal): void {
  const pages = join(terminal.pagesDir, "staff");
  acceptJson(app);
  app.addHook("onRequest", async (request) => {
    // Reads too: another page cannot see their replies, but could hold a lane's long polls.
    if (request.routeOptions.url?.startsWith("/api/") && isFromElsewhere(request))
      throw await app.door.turnAway(request, "cross-origin");
  });
  scopeToShops(app, terminal.store, staffShop);
  acceptFormerStaff(app, terminal.store);

  app.get("/healthz", async () => ({ status: "ok" }));
  readinessRoute(app, terminal);
  app.get("/", (_request, reply) => reply.redirect("/cashier/"));
  for (const page of ["cashier", "kiosk", "office"]) {
    app.get(`/${page}`, (request, reply) => reply.redirect(request.url.replace(/(\?|$)/, "/$1")));
    app.get(`/${page}/`, (_request, reply) => sendPage(reply, join(pages, page, "index.html")));
  }
  serveAssets(app, join(pages, "assets"));
  signInRoutes(app, terminal);
  sessionRoutes(app, terminal);
  accountRoutes(app, terminal);
  kioskRoutes(app, terminal);
  auditRoutes(app, terminal);
  chainRoutes(app, terminal);
  customerRoutes(app, terminal);
  bypassRoutes(app, terminal);
  teamRoutes(app, terminal);
  backupRoutes(app, terminal);
  profileRoutes(app, terminal);
  settingsRoutes(app, terminal);
  selfServiceRoutes(app, terminal);
  signInSettingsRoutes(app, terminal);
  siteRoutes(app, terminal);
  tacRoutes(app, terminal);
  imeiRoutes(app, terminal);
  readerRoutes(app, terminal);
}

const STAFF_OPTIONS = { ...LISTENER_OPTIONS, requestTimeout: REQUEST_MS.staff };

async function wrongHost(request: FastifyRequest, message: string): Promise<HttpError> {
  const refusal = await request.server.door.turnAway(request, "wrong-host");
  return refusal.code === "wrong-host" ? new HttpError("wrong-host", { message }) : refusal;
}

/** For this machine alone. It believes no forwarded header, even from a trusted proxy. */
export function createStaffListener(terminal: Terminal): FastifyInstance {
  const { limits } = terminal;
  const app = fastify({
    ...STAFF_OPTIONS,
    keepAliveTimeout: limits.idleMs,
    http: headerTimeouts(limits),
  });
  harden(app, terminal.log, limits.staffConnections, { store: terminal.store, name: "staff" });
  terminal.metrics.countRequests(app, "loopback");
  terminal.drain.follow(app, "loopback");
  app.register(fastifyCookie, { secret: terminal.store.keys.staffCookies });
  app.addHook("onRequest", async (request) => {
    if (!isLoopbackHost(request.headers.host ?? ""))
      throw await app.door.turnAway(request, "wrong-host");
    if (terminal.proxy && isForwarded(request))
      throw await wrongHost(request, "The proxy must connect to --network-port, not to --port.");
  });
  serveStaff(app, terminal);
  metricsRoute(app, terminal);
  return app;
}

/** The same routes over HTTPS, for other machines. `hosts` are as a URL writes them. */
export function createNetworkStaffListener(
  terminal: Terminal,
  identity: TlsIdentity,
  hosts: () => readonly string[],
): FastifyInstance<Server> {
  const { limits, log, store } = terminal;
  const isProxy = proxyTest(terminal.proxy);
  const app = fastify({
    ...STAFF_OPTIONS,
    keepAliveTimeout: limits.idleMs,
    https: tlsOptions(identity, limits),
    trustProxy: terminal.proxy !== null && isProxy,
  });
  harden(app, log, limits.networkStaffConnections, { store, name: "network" }, isProxy);
  terminal.metrics.countRequests(app, "network");
  terminal.drain.follow(app, "network");
  // The plugin takes these as the defaults of every cookie that a route sets.
  const parseOptions = { secure: true };
  app.register(fastifyCookie, { secret: terminal.store.keys.staffCookies, parseOptions });
  app.addHook("onRequest", async (request) => {
    // A load balancer asks each verifier by its address.
    if (terminal.proxy && request.routeOptions.url === READINESS_ROUTE) return;
    if (!hosts().includes(hostNameOf(request.host)))
      throw await wrongHost(request, "Open the terminal at the address that its settings show.");
    // Not by the caller's address: a proxy on this machine would make every caller look local.
    if (request.routeOptions.url === "/api/v1/first-run")
      throw await wrongHost(request, "Set the shop up on the terminal itself, at 127.0.0.1.");
  });
  serveStaff(app, terminal);
  return app;
}

import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { Agent as HttpAgent, type OutgoingHttpHeaders } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import type { FastifyInstance } from "fastify";
import { afterAll, beforeAll, expect, it } from "vitest";
import type { Session } from "../../main/contract/session.ts";
import * as httpLimits from "../../main/http/limits.ts";
import { replaceExports } from "../support/replace.ts";
import {
  addColleague,
  FIRST_RUN,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { Customer } from "./customer.ts";
import { rawRequest } from "./raw-request.ts";
import { AUDIT_ROUTES } from "./roles/audit.ts";
import { BACKUP_ROUTES } from "./roles/backup.ts";
import { CHAIN_ROUTES } from "./roles/chain.ts";
import { CUSTOMERS_ROUTES } from "./roles/customers.ts";
import { PROFILE_ROUTES } from "./roles/profiles.ts";
import { READERS_ROUTES } from "./roles/readers.ts";
import { KIOSKS, ROLES, type Role, type Rows, STAFF } from "./roles/roles.ts";
import { SELF_SERVICE_ROUTES } from "./roles/self-service.ts";
import { SETTINGS_ROUTES } from "./roles/settings.ts";
import { SIGN_IN_PHONE_ROUTES, SIGN_IN_ROUTES } from "./roles/sign-in.ts";
import { TEAM_ROUTES } from "./roles/team.ts";
import { TILL_ROUTES } from "./roles/till.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

// This many refusals from one address would otherwise all turn into 429.
replaceExports(httpLimits, { REFUSALS_PER_ADDRESS: { failures: 1e6, windowSeconds: 60 } });

type Listener = "staff" | "phone";

/**
 * Who gets past each route's guard, and the status that they then get. Bodies are empty and the
 * session has ended, so no call changes what the next one finds.
 */
const TABLE: Record<Listener, Rows> = {
  staff: {
    "GET /healthz": [ROLES, 200],
    "GET /readyz": [ROLES, 200],
    "GET /metrics": [ROLES, 200],
    "GET /": [ROLES, 302],
    "GET /cashier": [ROLES, 302],
    "GET /cashier/": [ROLES, 200],
    "GET /kiosk": [ROLES, 302],
    "GET /kiosk/": [ROLES, 200],
    "GET /office": [ROLES, 302],
    "GET /office/": [ROLES, 200],
    "GET /assets/*": [ROLES, 200],
    "GET /api/v1/sign-in": [ROLES, 200],
    "POST /api/v1/first-run": [ROLES, 409],
    "POST /api/v1/sign-in": [ROLES, 400],
    "POST /api/v1/sessions": [STAFF, 400],
    "GET /api/v1/sessions/:id": [STAFF, 200],
    "GET /api/v1/sessions/:id/challenge.png": [STAFF, 409],
    "POST /api/v1/sessions/:id/pin": [STAFF, 400],
    "POST /api/v1/sessions/:id/cancel": [STAFF, 200],
    "POST /api/v1/sessions/:id/manager-approval": [STAFF, 400],
    "POST /api/v1/accounts/unlock": [STAFF, 400],
    "GET /api/v1/lanes/:lane": [STAFF, 200],
    "GET /api/v1/receipt-key": [STAFF, 200],
    "POST /api/v1/kiosk/pair": [STAFF, 400],
    "GET /api/v1/kiosk": [KIOSKS, 200],
    "PUT /api/v1/kiosk/display": [KIOSKS, 400],
    "POST /api/v1/kiosk/imei": [KIOSKS, 400],
    "POST /api/v1/kiosk/sessions": [KIOSKS, 403],
    "GET /api/v1/kiosk/sessions/:id/challenge.png": [["kiosk"], 409],
    "GET /api/v1/kiosk/sessions/:id/codes": [["kiosk"], 409],
    "POST /api/v1/kiosk/sessions/:id/pin": [["kiosk"], 400],
    "POST /api/v1/kiosk/sessions/:id/cancel": [["kiosk"], 200],
    ...AUDIT_ROUTES,
    ...CHAIN_ROUTES,
    ...CUSTOMERS_ROUTES,
    ...READERS_ROUTES,
    ...TILL_ROUTES,
    ...TEAM_ROUTES,
    ...BACKUP_ROUTES,
    ...PROFILE_ROUTES,
    ...SETTINGS_ROUTES,
    ...SELF_SERVICE_ROUTES,
    ...SIGN_IN_ROUTES,
    // Last, since it ends the sign-ins.
    "POST /api/v1/sign-out": [ROLES, 200],
  },
  phone: {
    "GET /assets/*": [ROLES, 200],
    "GET /s/:token": [ROLES, 200],
    "POST /s/:token/claim": [["owner"], 200],
    "GET /s/:token/status": [["owner"], 200],
    "POST /s/:token/profile": [["owner"], 400],
    "POST /s/:token/confirm": [["owner"], 200],
    "POST /s/:token/decline": [["owner"], 200],
    "POST /s/:token/photos": [["owner"], 409],
    "POST /s/:token/liveness/start": [["owner"], 409],
    "POST /s/:token/liveness/skip": [["owner"], 409],
    "POST /s/:token/liveness/recording": [["owner"], 400],
    "POST /s/:token/screening/task": [["owner"], 200],
    "POST /s/:token/screening/answer": [["owner"], 400],
    ...SIGN_IN_PHONE_ROUTES,
  },
};
const REFUSED =
  /^(401 (unauthorised|kiosk-not-paired|no-sign-in)|403 (not-owner|not-allowed|unknown-phone)|404 unknown-session|409 already-claimed)$/;

const served: Record<Listener, string[]> = { staff: [], phone: [] };
let verifier: TestVerifier;
let session: Session;
let credentials: Record<Role, OutgoingHttpHeaders>;

function listRoutes(message: unknown): void {
  const { fastify } = message as { fastify: FastifyInstance };
  const listener = fastify.initialConfig.https ? "phone" : "staff";
  fastify.addHook("onRoute", ({ method, url }) => {
    served[listener].push(...[method].flat().map((one) => `${one} ${url}`));
  });
}

async function cookieFrom(
  caller: StaffClient,
  path: string,
  body: object,
): Promise<OutgoingHttpHeaders> {
  const { headers } = await caller.send("POST", path, body);
  return {
    cookie: headers
      .getSetCookie()
      .map((cookie) => cookie.split(";")[0])
      .join("; "),
  };
}

beforeAll(async () => {
  subscribe("fastify.initialization", listRoutes);
  verifier = await startTestVerifier({
    analyst: new ScriptedAnalyst(),
    pagesDir: `${import.meta.dirname}/pages`,
  });
  unsubscribe("fastify.initialization", listRoutes);
  const page = (): StaffClient => new StaffClient(verifier.staffUrl);
  const till = (): StaffClient => new StaffClient(verifier.staffUrl, verifier.key);
  const manager = await cookieFrom(page(), "/first-run", FIRST_RUN);
  await addColleague(verifier.dataDir, "Cas", "cashier");
  await addColleague(verifier.dataDir, "Aud", "auditor");
  const [owner, other] = [new Customer(verifier), new Customer(verifier)];
  await other.begin({ kind: "enrol" });
  session = await verifier.staff.cancel((await owner.begin({ kind: "enrol" })).id);
  credentials = {
    nobody: {},
    manager,
    cashier: await cookieFrom(page(), "/sign-in", { ...FIRST_RUN.manager, name: "Cas" }),
    auditor: await cookieFrom(page(), "/sign-in", { ...FIRST_RUN.manager, name: "Aud" }),
    key: till().headers,
    kiosk: await cookieFrom(till(), "/kiosk/pair", { lane: session.lane }),
    "other kiosk": await cookieFrom(till(), "/kiosk/pair", { lane: "other" }),
    owner: { cookie: owner.browser.cookieHeader },
    "other phone": { cookie: other.browser.cookieHeader },
  };
});
afterAll(() => verifier.close());

const agents = {
  staff: new HttpAgent({ keepAlive: true }),
  phone: new HttpsAgent({ keepAlive: true }),
};

async function call(
  listener: Listener,
  route: string,
  role: Role,
  more: OutgoingHttpHeaders = {},
): Promise<string> {
  const [method, pattern] = route.split(" ");
  const origin = listener === "staff" ? verifier.staffUrl : verifier.phoneUrl;
  const path = pattern
    .replace(":id", session.id)
    .replace(":lane", session.lane)
    .replace("/s/:token", new URL(session.phoneUrl).pathname)
    .replace(/:\w+/g, "unknown")
    .replace("*", "page.js");
  const headers = { origin, ...credentials[role], ...more };
  const options = { method, headers, ca: verifier.certificate, agent: agents[listener] };
  const { status, body } = await rawRequest(origin + path, options);
  return status >= 400 && body ? `${status} ${JSON.parse(body).code}` : `${status}`;
}

it.each(["staff", "phone"] as const)("has a row for every route of the %s listener", (listener) => {
  const routes = new Set(served[listener].map((route) => route.replace(/^HEAD/, "GET")));
  expect([...routes].sort()).toEqual(Object.keys(TABLE[listener]).sort());
});

it("refuses every staff route under another host's name, and the API to another origin's page", async () => {
  for (const [route, [allowed]] of Object.entries(TABLE.staff)) {
    const role = allowed[0];
    const rebound = {
      host: "shop.example",
      origin: "http://shop.example",
      "sec-fetch-site": "same-origin",
    };
    expect(await call("staff", route, role, rebound), route).toBe("403 wrong-host");
    if (!route.includes("/api/")) continue;
    for (const from of [
      { "sec-fetch-site": "cross-site" },
      { "sec-fetch-site": "same-site" },
      { origin: "http://127.0.0.1:1" },
      { origin: "null" },
    ])
      expect(await call("staff", route, role, from), route).toBe("403 cross-origin");
  }
});

it("refuses a phone's writes from another site's page", async () => {
  for (const route of Object.keys(TABLE.phone).filter((name) => name.startsWith("POST")))
    expect(await call("phone", route, "owner", { "sec-fetch-site": "cross-site" }), route).toBe(
      "403 cross-origin",
    );
});

it("does not take a cashier's password for a manager's", async () => {
  const cashier = { ...FIRST_RUN.manager, name: "Cas" };
  await expect(
    verifier.staff.call("POST", `/sessions/${session.id}/manager-approval`, cashier),
  ).rejects.toThrow("403 not-a-manager");
});

it.each([
  ["phone", "staff"],
  ["staff", "phone"],
] as const)(
  "serves the %s routes to their roles only, and to nobody on the %s listener",
  async (listener, otherListener) => {
    for (const [route, [allowed, status]] of Object.entries(TABLE[listener])) {
      for (const role of ROLES) {
        const label = `${route} as ${role}`;
        if (!(route in TABLE[otherListener]))
          expect(await call(otherListener, route, role), label).toBe("404 not-found");
        const answer = await call(listener, route, role);
        if (allowed.includes(role))
          expect([Number.parseInt(answer, 10), REFUSED.test(answer)], label).toEqual([
            status,
            false,
          ]);
        else expect(answer, label).toMatch(REFUSED);
        if (route.startsWith("GET"))
          expect(await call(listener, route.replace("GET", "HEAD"), role), label).toBe(
            answer.slice(0, 3),
          );
      }
    }
  },
);

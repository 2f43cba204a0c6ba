import { subscribe, unsubscribe } from "node:diagnostics_channel";
import type { FastifyInstance } from "fastify";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import * as httpLimits from "../../main/http/limits.ts";
import { Customer, PIN } from "../http/customer.ts";
import { replaceExports } from "../support/replace.ts";
import { lacksPostgres } from "../support/requirements.ts";
import { PASSWORD, setHosts } from "../support/sign-in.ts";
import { FIRST_RUN } from "../support/verifier.ts";
import { type Pair, startPair } from "./pair.ts";
import {
  accountIdOf,
  cookiesAfter,
  openShop,
  readTables,
  type TestShop,
  uploadList,
} from "./shops.ts";

replaceExports(httpLimits, { REFUSALS_PER_ADDRESS: { failures: 1e6, windowSeconds: 60 } });

type Headers = Record<string, string>;
type Callers = Record<"manager" | "key" | "kiosk", Headers>;

/** In every name and text of the shop that is to stay hidden. */
const MARK = "zebra";
const ACCOUNT = `${MARK} account`;
const CARD = "9900123456785";
/** These give a reply for any lane or reader that is named. */
const OWN_PARAMETERS = /:(lane|reader)\b/;
/** Upkeep writes these, the limits on strangers are by address, and the last is the first shop's. */
const MOVING =
  /^(rate_limits|audit_checkpoints.*|unsigned_rows|lanes|lane_scans|reader_hosts|chain_settings)$/;
/** The log's seal, and the counts of the other shop's passwords. */
const MOVING_ROW = /"name": "chain"|"password:/;

describe.skipIf(lacksPostgres())("every staff route, asked about another shop", () => {
  const routes = new Set<string>();
  let pair: Pair;
  let north: TestShop;
  let owners: Callers;
  let strangers: Callers;
  let ids: Record<string, string>;
  let turn = 0;

  function listRoutes(message: unknown): void {
    (message as { fastify: FastifyInstance }).fastify.addHook("onRoute", ({ method, url }) => {
      for (const one of [method].flat())
        if (one !== "HEAD" && url.startsWith("/api/")) routes.add(`${one} ${url}`);
    });
  }

  async function callersOf(shop: TestShop): Promise<Callers> {
    const { code } = await shop.manager.call("POST", "/office/pairing-codes", { lane: "1" });
    return {
      manager: { cookie: await cookiesAfter(shop.browser(), "/sign-in", FIRST_RUN.manager) },
      key: { authorization: `Bearer ${shop.verifier.key}` },
      kiosk: { cookie: await cookiesAfter(shop.browser(), "/kiosk/pair-by-code", { code }) },
    };
  }

  /** Gives the shop one of everything that a route can name. */
  async function fill({ manager, verifier }: TestShop): Promise<Record<string, string>> {
    const post = (path: string, body: object) => manager.call("POST", `/office${path}`, body);
    await setHosts(manager);
    await post("/customers", { account: ACCOUNT, fullName: MARK, email: `${MARK}@shop.example` });
    const customer = new Customer(verifier, { account: ACCOUNT, sensor: "twin 1" });
    await customer.enrol();
    await new Customer(verifier, { account: `${MARK} twin`, sensor: "twin 2" }).enrol();
    const accountId = await accountIdOf(pair, customer);
    await post(`/customers/${accountId}/cards`, { number: CARD });
    const code = await post(`/customers/${accountId}/bypass-codes`, {
      reason: "lost phone",
      validMinutes: 60,
    });
    const { cards, phones } = await manager.call("GET", `/office/customers/${accountId}`);
    const staff = await post("/staff", { name: MARK, role: "cashier", password: PASSWORD });
    await post("/keys", { name: MARK });
    const enrolment = await post("/sign-in/enrolments", { password: PASSWORD, lane: "2" });
    return {
      accountId,
      cardId: cards[0].id,
      codeId: code.id,
      phoneId: phones[0].id,
      otherId: phones[0].lookalikes[0].phoneId,
      staffId: staff.id,
      staff: staff.id,
      keys: (await manager.call("GET", "/office/keys")).keys[0].id,
      kiosks: (await manager.call("GET", "/office/kiosks")).kiosks[0].id,
      enrolments: enrolment.id,
      importId: (await uploadList(pair, north, "/customer-imports", `Account\n${MARK} 2\n`)).id,
      exportId: (await post("/audit/exports", { format: "csv" })).id,
      handle: (await manager.call("POST", "/identify", { text: "12345678", source: "typed" }))
        .handle,
      "site-sign-ins": (await verifier.staff.call("POST", "/site-sign-ins", { account: ACCOUNT }))
        .id,
      // It waits for the PIN, where no challenge runs out.
      sessions: (await customer.buy({}, { amountMinor: 900_000, reference: MARK })).id,
    };
  }

  /** One that the route would accept from the shop itself. */
  function bodyFor(route: string): object {
    const { manager } = FIRST_RUN;
    const bodies: [RegExp, object][] = [
      [/\/pin$/, { pin: PIN }],
      [/\/(manager-approval|override)$/, { ...manager, reason: "a regular" }],
      [/\/bypass$/, { code: "123456789" }],
      [/\/bypass-codes$/, { reason: "lost phone", validMinutes: 60 }],
      [/:id\/card$/, { handle: ids.handle }],
      [/v1\/cards$/, { handle: ids.handle, account: ACCOUNT }],
      [/:accountId\/cards$/, { number: "9900123456792" }],
      [/accounts\/unlock$/, { account: ACCOUNT, manager }],
      [/v1\/sessions$/, { kind: "enrol", account: ACCOUNT, pin: "0000" }],
      [/(customers|:accountId)$/, { account: ACCOUNT, fullName: "Taken over" }],
      [/customers\/search$/, { text: MARK }],
      [/staff\/:id$/, { disabled: true }],
      [/(:id\/password|remove-phone)$/, { password: PASSWORD }],
      [/imei$/, { text: "490154203237518" }],
      [/:reader$/, { lane: "1" }],
    ];
    return bodies.find(([pattern]) => pattern.test(route))?.[1] ?? {};
  }

  async function ask(route: string, headers: Headers): Promise<{ status: number; text: string }> {
    const [method, pattern] = route.split(" ");
    const path = pattern.replace(/([\w-]+)\/:(\w+)/g, (_, parent: string, name: string) => {
      const id = OWN_PARAMETERS.test(`:${name}`) ? "1" : ids[name === "id" ? parent : name];
      if (!id) throw new Error(`The test has no id for ${route}.`);
      return `${parent}/${id}`;
    });
    const { staffUrl } = pair.verifiers[turn++ % 2];
    const body = ["GET", "DELETE"].includes(method) ? null : JSON.stringify(bodyFor(route));
    const init = { method, headers: { origin: staffUrl, ...headers }, body };
    const response = await fetch(staffUrl + path, init);
    return { status: response.status, text: await response.text() };
  }

  /** Signing out comes last, since it ends a caller's sign-in. */
  const inOrder = (): string[] =>
    [...routes].sort((a, b) => +/sign-out/.test(a) - +/sign-out/.test(b));
  const reveals = (text: string): boolean =>
    [MARK, "Bakery north", ...Object.values(ids)].some((secret) => text.includes(secret));

  async function northsRows(): Promise<string[]> {
    const tables = Object.entries(await readTables(pair, "north"));
    return tables.flatMap(([name, rows]) =>
      MOVING.test(name) ? [] : rows.filter((row) => !MOVING_ROW.test(row)).map((row) => name + row),
    );
  }

  beforeAll(async () => {
    subscribe("fastify.initialization", listRoutes);
    pair = await startPair();
    unsubscribe("fastify.initialization", listRoutes);
    north = await openShop(pair, "north");
    // The first shop is the one that may do most.
    [owners, strangers] = [await callersOf(north), await callersOf(await openShop(pair, "main"))];
    ids = await fill(north);
  });
  afterAll(() => pair.close());

  it("shows the shop's own callers what the ids stand for", async () => {
    const reads = [...routes].filter(
      (route) => /^GET .*:/.test(route) && !/png$|codes$|file$/.test(route),
    );
    expect(reads.length).toBeGreaterThan(8);
    for (const route of reads) {
      const { status } = await ask(route, route.includes("/office/") ? owners.manager : owners.key);
      expect(status, route).toBe(200);
    }
    for (const route of [
      "POST /api/v1/office/customers/search",
      "POST /api/v1/office/audit/events",
    ])
      expect(reveals((await ask(route, owners.manager)).text), route).toBe(true);
  });

  it("takes a cookie for nothing in a shop that it names but is not of", async () => {
    const named = { "grainpass-shop": "main" };
    const cookie = `${owners.manager.cookie}; ${owners.kiosk.cookie}`;
    for (const route of inOrder())
      expect(await ask(route, { cookie, ...named }), route).toEqual(await ask(route, named));
    expect((await ask("GET /api/v1/office/staff", owners.manager)).status).toBe(200);
  });

  it("shows and changes nothing for another shop's manager, key or kiosk", async () => {
    const before = await northsRows();
    expect(routes.size).toBeGreaterThan(100);
    // A key stays in its own shop, whichever it names.
    const callers = { ...strangers, key: { ...strangers.key, "grainpass-shop": "north" } };
    for (const route of inOrder()) {
      for (const [role, headers] of Object.entries(callers)) {
        const { status, text } = await ask(route, headers);
        const label = `${route} as ${role}: ${status} ${text.slice(0, 200)}`;
        expect.soft(reveals(text) || status >= 500, label).toBe(false);
        if (route.includes("/:") && !OWN_PARAMETERS.test(route))
          expect.soft([401, 403, 404], label).toContain(status);
      }
    }
    expect(await northsRows()).toEqual(before);
  });
});

import { once } from "node:events";
import type { OutgoingHttpHeaders } from "node:http";
import { connect } from "node:net";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { proxySettingsOf } from "../../main/cli/proxy-options.ts";
import { checkCertificate } from "../../main/doctor/certificate.ts";
import { checkNetwork } from "../../main/doctor/network.ts";
import { readSituation } from "../../main/doctor/situation.ts";
import { THIS_SYSTEM } from "../../main/doctor/system.ts";
import { REFUSALS_PER_ADDRESS } from "../../main/http/limits.ts";
import { DAY_MS } from "../../main/network/identity.ts";
import { THIS_MACHINE } from "../../main/network/machine.ts";
import { VERIFIER_NAME } from "../../main/network/proxy.ts";
import {
  FIRST_RUN,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { allowSelfService, pairedKiosk } from "./newcomer.ts";
import { type RawReply, rawRequest } from "./raw-request.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const [PROXY, STRANGER] = ["127.0.0.2", "127.0.0.3"];
const FLAGS = {
  trustedProxy: `192.0.2.0/28, ${PROXY}`,
  publicUrl: "https://till.example",
  phoneUrl: "https://pay.example:8443/",
};
const CONNECTIONS = { perAddress: 4, total: 8 };

describe("the flags", () => {
  it("become subnets and origins", () => {
    expect(proxySettingsOf({})).toBeUndefined();
    expect(proxySettingsOf({ ...FLAGS, trustedProxy: "10.1.2.3/8,::1" })).toEqual({
      trusted: ["10.0.0.0/8", "::1/128"],
      publicUrl: "https://till.example",
      phoneUrl: "https://pay.example:8443",
      listen: "127.0.0.1",
    });
  });

  it.each([
    [{ trustedProxy: "0.0.0.0/0" }, "whole world"],
    [{ trustedProxy: "proxy.example" }, '"proxy.example"'],
    [{ trustedProxy: "10.0.0.1," }, "--trusted-proxy"],
    [{ trustedProxy: undefined }, "all three"],
    [{ publicUrl: "http://till.example" }, "--public-url must"],
    [{ phoneUrl: "https://pay.example/grainpass" }, "--phone-url must"],
    [{ phoneUrl: "https://TILL.example:443" }, "must differ"],
    [{ listen: "eth0" }, "--listen"],
    [{ phoneHost: "10.0.0.5" }, "--phone-host"],
  ])("refuse %j", (change, message) => {
    expect(() => proxySettingsOf({ ...FLAGS, ...change })).toThrow(message);
  });
});

describe("a verifier behind a proxy", () => {
  let verifier: TestVerifier;
  let manager: StaffClient;

  beforeAll(async () => {
    verifier = await startTestVerifier({
      analyst: new ScriptedAnalyst(),
      phoneHost: undefined,
      proxy: proxySettingsOf(FLAGS),
      networkPort: 0,
      limits: { phoneConnections: CONNECTIONS },
    });
    manager = new StaffClient(verifier.staffUrl);
  });
  afterAll(() => verifier.close());

  /** As the proxy passes a request for `url` on. */
  function pass(url: string, more: OutgoingHttpHeaders = {}, body?: object, from = PROXY) {
    const { origin, host, pathname } = new URL(url);
    const { phone, staff } = verifier.network;
    const { port } = origin === phone.url ? phone : staff;
    const headers = { host, origin, "x-forwarded-for": "198.51.100.1", ...more };
    const tls = { ca: verifier.certificate, servername: VERIFIER_NAME, localAddress: from };
    return rawRequest(
      `https://127.0.0.1:${port}${pathname}`,
      { ...tls, method: body ? "POST" : "GET", headers },
      (request) => request.end(body && JSON.stringify(body)),
    );
  }
  const outcome = ({ status, body }: RawReply): string => `${status} ${JSON.parse(body).code}`;

  it("takes no proxied caller for a local one, whatever the headers say", async () => {
    const local = { "x-forwarded-for": "127.0.0.1", "x-forwarded-proto": "http" };
    const claim = { ...local, "sec-fetch-site": "same-origin" };
    for (const more of [claim, { ...claim, "x-forwarded-host": "127.0.0.1" }]) {
      const reply = await pass("https://till.example/api/v1/first-run", more, FIRST_RUN);
      expect(outcome(reply)).toBe("403 wrong-host");
    }
    expect((await pass("https://till.example/terminal-window", local, {})).status).toBe(404);
    for (const url of ["https://till.example/metrics", "https://pay.example:8443/metrics"])
      expect((await pass(url)).status).toBe(404);

    const misdirected = new StaffClient(verifier.staffUrl);
    Object.assign(misdirected.headers, local);
    await expect(misdirected.call("POST", "/first-run", FIRST_RUN)).rejects.toThrow(
      "--network-port",
    );
    await manager.call("POST", "/first-run", FIRST_RUN);
  });

  it("signs in at the public origin alone, with Secure cookies", async () => {
    const signIn = (more: OutgoingHttpHeaders, from?: string) =>
      pass("https://till.example/api/v1/sign-in", more, FIRST_RUN.manager, from);
    const renamed = { host: "upstream", "x-forwarded-host": "till.example" };
    const { status, headers } = await signIn(renamed);
    expect(status).toBe(200);
    for (const cookie of headers["set-cookie"]) expect(cookie).toContain("; Secure");
    expect(outcome(await signIn(renamed, STRANGER))).toBe("403 wrong-host");
    expect(outcome(await signIn({ host: "pay.example" }))).toBe("403 wrong-host");
    expect(outcome(await signIn({ origin: "https://pay.example" }))).toBe("403 cross-origin");
    expect((await pass("https://till.example/readyz", { host: "10.0.0.11" })).status).toBe(200);
  });

  it("limits the proxy's callers one by one, and anyone else by their own address", async () => {
    const guess = async (as: string, from: string): Promise<number> =>
      (await pass("https://pay.example:8443/s/x/claim", { "x-forwarded-for": as }, {}, from))
        .status;
    for (let tries = 0; tries < REFUSALS_PER_ADDRESS.failures; tries++)
      await guess(`203.0.113.${tries}, ${STRANGER}`, PROXY);
    expect(await guess(STRANGER, PROXY)).toBe(429);
    expect(await guess("198.51.100.2", PROXY)).toBe(404);
    expect(await guess("198.51.100.2", STRANGER)).toBe(429);
  });

  it("caps everyone's connections but the proxy's", async () => {
    const open = async (localAddress: string) => {
      const socket = connect({
        host: "127.0.0.1",
        port: verifier.network.phone.port,
        localAddress,
      });
      await once(socket.on("error", () => undefined).resume(), "connect");
      return socket;
    };
    const many = (from: string) => Promise.all(Array.from({ length: 12 }, () => open(from)));
    const [proxied, direct] = [await many(PROXY), await many(STRANGER)];
    const left = (sockets): number => sockets.filter(({ destroyed }) => !destroyed).length;
    await expect.poll(() => left(direct), { timeout: 30_000 }).toBe(CONNECTIONS.perAddress);
    expect(left(proxied)).toBe(12);
    for (const socket of [...proxied, ...direct]) socket.destroy();
  });

  it("names the proxy in links and in the office, and lets no manager move the listeners", async () => {
    const kiosk = await pairedKiosk(verifier);
    expect(await kiosk.call("GET", "/kiosk")).toMatchObject({ selfSigned: false });
    expect(await manager.call("GET", "/office/sign-in")).toMatchObject({
      suggestedHost: "till.example",
      bookmarkUrl: "https://pay.example:8443/sign-in",
    });
    expect(await manager.call("GET", "/office/settings")).toMatchObject({
      links: { staffUrl: "https://till.example", phoneUrl: "https://pay.example:8443" },
    });
    const change = manager.call("PATCH", "/office/settings/network", { staffOpen: false });
    await expect(change).rejects.toThrow("409 set-by-operator");
  });

  it("has doctor check the verifier's side, and leave the proxy's open", async () => {
    const { dataDir } = verifier;
    async function findings(inDays: number): Promise<Record<string, string>> {
      const nowMs = Date.now() + inDays * DAY_MS;
      const given = { dataDir, nowMs, db: null, machine: THIS_MACHINE, system: THIS_SYSTEM };
      const situation = await readSituation({ ...given, onPostgres: verifier.onPostgres });
      const checks = [...(await checkNetwork(situation)), ...(await checkCertificate(situation))];
      return Object.fromEntries(checks.map(({ name, outcome }) => [name, outcome]));
    }
    expect(await findings(0)).toEqual({
      address: "pass",
      "host-name": "unavailable",
      verifier: "pass",
      certificate: "pass",
      proxy: "unavailable",
    });
    expect((await findings(730)).certificate).toBe("warn");
  });

  it.each([
    [[], "127.0.0.9", "control-unavailable"],
    [["127.0.0.0/8"], PROXY, "control-unavailable"],
    [["127.0.0.0/8"], "198.51.100.1", "outside-shop-network"],
    [["198.51.100.0/24"], "198.51.100.1", null],
  ])("with the subnets %j, places a phone at %s: %s", async (subnets, address, reason) => {
    const place = { latitude: 52, longitude: 13, radiusMetres: 100 };
    await allowSelfService(verifier, { location: "required" }, { place, subnets });
    const kiosk = await pairedKiosk(verifier);
    const { id, phoneUrl } = await kiosk.call("POST", "/kiosk/sessions");
    const claimed = await pass(`${phoneUrl}/claim`, {}, {});
    const cookie = claimed.headers["set-cookie"][0].split(";")[0];
    const send = (route: string, body = {}) =>
      pass(`${phoneUrl}/${route}`, { cookie, "x-forwarded-for": address }, body);
    await send("confirm");
    await send("screening/task");
    const answer = { latitude: 52, longitude: 13, accuracyMetres: 10 };
    expect((await send("screening/answer", { step: "location", attempt: 0, answer })).status).toBe(
      200,
    );
    expect((await verifier.staff.session(id)).reason).toBe(reason);
    await verifier.staff.cancel(id);
  });
});

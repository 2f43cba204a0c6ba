import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { readdir, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { connect } from "node:tls";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { SettingsView } from "../../main/contract/settings.ts";
import { DAY_MS } from "../../main/network/identity.ts";
import { tryPort } from "../../main/network/ports.ts";
import { certificateFor, INTERMEDIATE, type Issued, ROOT, uploadOf } from "../network/authority.ts";
import { freePort, holdPort, TestMachine } from "../network/machine.ts";
import {
  aboutSqlite,
  change,
  FIRST_RUN,
  jam,
  ON_POSTGRES,
  query,
  removeFolder,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";
import { enrolledCustomer } from "./customer.ts";
import { rawRequest } from "./raw-request.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const HOST = "pay.shop.example";
const SOON = { timeout: 30_000, interval: 20 };
const analyst = new ScriptedAnalyst();
const machine = new TestMachine();
let dataDir: string;
let verifier: TestVerifier;
let manager: StaffClient;

async function start(route: string, body: object): Promise<void> {
  const options = { analyst, dataDir, machine, phoneHost: undefined, networkCheckMs: 25 };
  verifier = await startTestVerifier(options);
  manager = new StaffClient(verifier.staffUrl);
  await manager.call("POST", route, body);
}
beforeAll(async () => {
  dataDir = await temporaryFolder();
  await start("/first-run", FIRST_RUN);
});
afterAll(() => verifier.close().finally(() => removeFolder(dataDir)));

const settings = (method = "GET", path = "", body?: object): Promise<SettingsView> =>
  manager.call(method, `/office/settings${path}`, body);
const setShop = (body: object) => settings("PATCH", "/shop", body);
const setNetwork = (body: object) => settings("PATCH", "/network", body);
const upload = (issued: Pick<Issued, "cert" | "key">) =>
  settings("PUT", "/certificate", uploadOf(issued));
const warnings = async (): Promise<string> =>
  JSON.stringify(await manager.call("GET", "/office/warnings"));

function logged(event: string): object[] {
  const sql = "select actor, detail from audit_events where event = ? order by seq";
  return query(dataDir, sql, event).map(({ actor, detail }) => ({ actor, ...JSON.parse(detail) }));
}

/** What a client that trusts `ca` gets under the listener's published name. */
async function servedFingerprint(ca: string, listener = "phone"): Promise<string> {
  const { address, port, url } = (await settings()).networkStatus[listener];
  const { hostname } = new URL(url);
  const socket = connect({ host: address, port, ca, servername: hostname === HOST ? HOST : "" });
  await once(socket, "secureConnect");
  const { fingerprint256 } = socket.getPeerCertificate();
  socket.destroy();
  return fingerprint256;
}

async function selfSigned(): Promise<string> {
  return (await manager.send("GET", "/office/settings/self-signed.crt")).text();
}

describe("the shop's settings", () => {
  it("apply to the next purchase, and are logged with what they replaced", async () => {
    const ada = await enrolledCustomer(verifier);
    expect((await ada.buy({}, { amountMinor: 2001 })).state).toBe("approved");
    await setShop({ limitMinor: 2000, name: FIRST_RUN.shopName, retentionDays: 90 });
    await setShop({ limitMinor: 2000 });
    expect(logged("settings-changed").slice(1)).toEqual([
      {
        actor: expect.stringMatching(/^staff:/),
        changes: { limitMinor: 2000, retentionDays: 90 },
        before: { limitMinor: 10_000, retentionDays: null },
      },
    ]);
    const over = await ada.buy({}, { amountMinor: 2001 });
    expect(over.reason).toBe("over-limit");
    await verifier.staff.cancel(over.id);
  });

  it("lose nothing when two managers save at once", async () => {
    await Promise.all([setShop({ timeZone: "europe/lisbon" }), setShop({ locale: "pt-pt" })]);
    expect((await settings()).shop).toMatchObject({ timeZone: "Europe/Lisbon", locale: "pt-PT" });
    await expect(setShop({ locale: "en-GB", seen: { locale: "de-DE" } })).rejects.toThrow(
      "409 changed-meanwhile",
    );
  });

  it("ask for the video above an amount, which a new currency must give again", async () => {
    const ada = await enrolledCustomer(verifier);
    const off = {
      livenessAboveMinor: null,
      livenessAfterDoubt: false,
      livenessAtSelfService: false,
    };
    const on = { livenessAboveMinor: 1500, livenessAfterDoubt: true, livenessAtSelfService: true };
    expect((await setShop({ ...on, seen: off })).shop).toMatchObject(on);
    expect(logged("settings-changed").at(-1)).toMatchObject({ changes: on, before: off });
    await expect(setShop({ livenessAboveMinor: 1, seen: off })).rejects.toThrow(
      "changed-meanwhile",
    );
    expect((await ada.buy({}, { amountMinor: 1500 })).state).toBe("approved");
    const above = await ada.buy({}, { amountMinor: 1501 });
    expect(above.stepUp).toBe("liveness");
    for (const step of ["start", "skip"])
      await ada.browser.send("POST", `${above.phoneUrl}/liveness/${step}`);
    await verifier.staff.cancel(above.id);
    const story = await manager.call("GET", `/office/audit/sessions/${above.id}`);
    expect(story.recordings).toMatchObject([{ skipped: true, check: { name: "liveness" } }]);
    const notable = JSON.stringify(await manager.call("POST", "/office/audit/events", {}));
    expect(notable).toContain("liveness-skipped");
    expect(notable).not.toContain("move-started");

    const yen = { currency: "JPY", limitMinor: 3000 };
    await expect(setShop(yen)).rejects.toThrow("400 liveness-amount-required");
    expect((await setShop({ ...yen, livenessAboveMinor: 1500 })).shop.currency).toBe("JPY");
    await setShop(off);
    const back = { currency: FIRST_RUN.currency, limitMinor: 2000 };
    expect((await setShop(back)).shop).toMatchObject({ ...back, ...off });
  });

  it.each([
    [{ currency: "JPY" }, "400 limit-required"],
    [{ livenessAboveMinor: -1 }, "livenessAboveMinor"],
    [{ livenessAfterDoubt: "no" }, "livenessAfterDoubt"],
    [{ retentionDays: 29 }, "at least 30 days"],
    [{ timeZone: "+01:00" }, "timeZone: Use"],
    [{ timeZone: "Mars/Olympus" }, "timeZone: Use"],
    [{ locale: "en_GB" }, "locale: Use"],
    [{ enrolmentPhotos: 9 }, "enrolmentPhotos"],
    [{ setUp: false }, "setUp"],
  ])("refuse %j", async (body, cause) => {
    await expect(setShop(body)).rejects.toThrow(cause);
  });
});

// macOS has no loopback address but 127.0.0.1.
const SKIP_NETWORK = aboutSqlite("a network that the office sets") || process.platform === "darwin";

// Each test goes on from the last.
describe.skipIf(SKIP_NETWORK)("the network", () => {
  let staffPort: number;

  async function overNetwork(path: string, headers: object = {}, body?: object, from?: string) {
    const options = {
      method: body ? "POST" : "GET",
      ca: await selfSigned(),
      servername: HOST,
      localAddress: from,
      headers: {
        host: `${HOST}:${staffPort}`,
        origin: `https://${HOST}:${staffPort}`,
        ...(body && { "content-type": "application/json" }),
        ...headers,
      },
    };
    return rawRequest(`https://127.0.0.3:${staffPort}${path}`, options, (request) =>
      request.end(body && JSON.stringify(body)),
    );
  }

  it("follows the chosen interface to a new address, with sessions under way", async () => {
    expect(await warnings()).toContain("No shop network was found");
    machine.addresses = { eth0: "127.0.0.2" };
    const { id } = await verifier.staff.start({ kind: "enrol", account: "bo" });
    const { port } = (await setNetwork({ interface: "eth0" })).networkStatus.phone;
    expect(logged("network-changed")).toMatchObject([
      { changes: { interface: "eth0" }, before: { interface: null } },
    ]);
    expect(await warnings()).toBe('{"checks":[]}');

    machine.addresses = { eth0: "127.0.0.3" };
    await expect.poll(() => tryPort("127.0.0.2", port), SOON).toBeNull();
    await expect.poll(async () => servedFingerprint(await selfSigned()), SOON).toBeTruthy();
    const { phoneUrl } = await verifier.staff.session(id);
    expect(phoneUrl).toContain(`https://127.0.0.3:${port}/s/`);
    const claim = { method: "POST", ca: await selfSigned() };
    expect((await rawRequest(`${phoneUrl}/claim`, claim)).status).toBe(200);
  });

  it("refuses what it cannot apply, and stays as it was", async () => {
    const before = await settings();
    machine.addresses.wlan0 = "127.0.0.4";
    const phoneRival = await holdPort("127.0.0.4", before.networkStatus.phone.port);
    const staffRival = await holdPort("127.0.0.3");
    await expect(setNetwork({ interface: "eth7" })).rejects.toThrow("409 interface-gone");
    await expect(setNetwork({ interface: "wlan0" })).rejects.toThrow("409 port-in-use");
    await expect(setNetwork({ staffOpen: true, staffPort: staffRival.port })).rejects.toThrow(
      `409 port-in-use: Port ${staffRival.port} on 127.0.0.3`,
    );
    await expect(setNetwork({ hostName: HOST })).rejects.toThrow("409 host-name-unresolved");
    await Promise.all([phoneRival.release(), staffRival.release()]);
    expect(await settings()).toEqual({ ...before, interfaces: expect.any(Array) });
    expect(await servedFingerprint(await selfSigned())).toBe(
      before.certificate.selfSigned.fingerprint,
    );
    expect(logged("network-changed")).toHaveLength(1);
  });

  it("puts a host name into links and the certificate, and warns until it leads here", async () => {
    const { networkStatus } = await setNetwork({ hostName: HOST, evenIfUnresolved: true });
    expect(networkStatus.phone.url).toContain(`https://${HOST}:`);
    expect(await servedFingerprint(await selfSigned())).toBeTruthy();
    expect(await warnings()).toContain("was not found");
    machine.names[HOST] = "127.0.0.3";
    await expect.poll(warnings, SOON).toBe('{"checks":[]}');
  });

  it("opens the staff routes over HTTPS, to its own names only", async () => {
    staffPort = await freePort("127.0.0.3");
    const { networkStatus } = await setNetwork({ staffOpen: true, staffPort });
    expect(networkStatus.staff.url).toBe(`https://${HOST}:${staffPort}`);
    const key = { authorization: `Bearer ${verifier.key}` };
    expect((await overNetwork("/api/v1/receipt-key", key)).status).toBe(200);
    expect((await overNetwork("/api/v1/receipt-key")).status).toBe(401);
    expect((await overNetwork("/healthz", { host: `127.0.0.3:${staffPort}` })).status).toBe(200);
    for (const host of ["localhost", "127.0.0.1", "shop.example"])
      expect((await overNetwork("/healthz", { host })).body).toContain("wrong-host");
    expect((await overNetwork("/api/v1/first-run", {}, FIRST_RUN)).body).toContain("wrong-host");
  });

  it("keeps the cookies of staff and of phones apart, and secure", async () => {
    const set = (await overNetwork("/api/v1/sign-in", {}, FIRST_RUN.manager)).headers["set-cookie"];
    expect(set.map((cookie) => cookie.includes("; Secure"))).toEqual([true, true]);
    const staffCookie = set[0].split(";")[0];
    const office = (cookie: string, more = {}) =>
      overNetwork("/api/v1/office/settings", { cookie, ...more });
    expect((await office(staffCookie)).status).toBe(200);
    // So a browser marks what the phone's page sends to the same host's other port.
    expect((await office(staffCookie, { "sec-fetch-site": "same-site" })).status).toBe(403);

    const { phoneUrl } = await verifier.staff.start({ kind: "enrol", account: "cy", lane: "9" });
    const link = phoneUrl.replace(HOST, "127.0.0.3");
    const tls = { ca: await selfSigned(), servername: HOST };
    const claimed = await rawRequest(`${link}/claim`, { ...tls, method: "POST" });
    const phoneCookie = claimed.headers["set-cookie"][0].split(";")[0];
    const swapped = (name: string, from: string) =>
      name.split("=")[0] + from.slice(from.indexOf("="));
    expect((await office(`${phoneCookie}; ${swapped(staffCookie, phoneCookie)}`)).status).toBe(401);
    const headers = { cookie: `${staffCookie}; ${swapped(phoneCookie, staffCookie)}` };
    expect((await rawRequest(`${link}/status`, { ...tls, headers })).status).toBe(403);
  });

  it("counts wrong passwords for each address", async () => {
    const signIn = async (password: string, from: string) =>
      (await overNetwork("/api/v1/sign-in", {}, { ...FIRST_RUN.manager, password }, from)).status;
    for (let tries = 0; tries < 5; tries++) await signIn("wrong", "127.0.0.8");
    expect(await signIn(FIRST_RUN.manager.password, "127.0.0.8")).toBe(429);
    expect(await signIn(FIRST_RUN.manager.password, "127.0.0.9")).toBe(200);
  });

  describe("the shop's certificate", () => {
    const folder = (): string => join(dataDir, "certificates");
    const kioskExplains = async (): Promise<boolean> =>
      (await manager.call("POST", "/kiosk/pair", { lane: "1" })).selfSigned;
    let first: Issued;
    let renewed: Issued;

    it("is refused with its cause", async () => {
      first = await certificateFor(HOST);
      for (const [cause, order] of [
        ["certificate-wrong-host", { host: "other.example" }],
        ["certificate-expired", { fromDays: -9, toDays: -1 }],
        ["certificate-not-yet-valid", { fromDays: 1 }],
      ] as const)
        await expect(upload(await certificateFor(HOST, order))).rejects.toThrow(`400 ${cause}`);
      await expect(upload({ ...first, key: ROOT.key })).rejects.toThrow("400 key-mismatch");
      expect(await kioskExplains()).toBe(true);
    });

    it("is served at once by both listeners, and its key stays private", async () => {
      const view = await upload(first);
      for (const listener of ["phone", "staff"])
        expect(await servedFingerprint(ROOT.cert, listener)).toBe(first.fingerprint);
      expect(await kioskExplains()).toBe(false);
      for (const name of [".", ...(await readdir(folder()))])
        expect((await stat(join(folder(), name))).mode & 0o077, name).toBe(0);
      const told = [view, verifier.logLines, query(dataDir, "select * from audit_events")];
      expect(JSON.stringify(told)).toContain(first.fingerprint);
      expect(JSON.stringify(told)).not.toContain(first.key.split("\n")[1]);
    });

    it("outlasts a half-done renewal, a restart and a pulled cable", async () => {
      renewed = await certificateFor(HOST);
      await writeFile(join(folder(), "privkey.pem"), renewed.key);
      await expect.poll(warnings, SOON).toContain("does not belong to the certificate");
      await verifier.close();
      machine.addresses = {};
      await start("/sign-in", FIRST_RUN.manager);
      expect(verifier.network).toMatchObject({ phone: { address: "127.0.0.1" }, staff: null });
      expect(await warnings()).toContain("eth0 is not connected");
      expect(await servedFingerprint(ROOT.cert)).toBe(first.fingerprint);

      const rival = await holdPort("127.0.0.3", staffPort);
      machine.addresses = { eth0: "127.0.0.3" };
      await expect.poll(warnings, SOON).toContain(`Port ${staffPort} on 127.0.0.3 is in use`);
      await rival.release();
      await expect.poll(() => servedFingerprint(ROOT.cert, "staff"), SOON).toBe(first.fingerprint);
    });

    it("is replaced once the renewal is whole", async () => {
      await writeFile(join(folder(), "fullchain.pem"), renewed.cert + INTERMEDIATE.cert);
      await expect.poll(() => servedFingerprint(ROOT.cert), SOON).toBe(renewed.fingerprint);
      expect(logged("certificate-installed").at(-1)).toMatchObject({
        actor: "verifier",
        fingerprint: renewed.fingerprint,
        replaced: first.fingerprint,
      });
    });

    it("is not taken if that cannot be logged", async () => {
      const unjam = await jam(dataDir, "audit_events", "new.event like 'certificate-%'");
      await expect(upload(first)).rejects.toThrow("500");
      await unjam();
      expect((await setNetwork({})).certificate.own.fingerprint).toBe(renewed.fingerprint);
    });

    it("is warned of before its end, and set aside after it", async () => {
      await upload(await certificateFor(HOST, { toDays: 0.1 }));
      expect(await warnings()).toContain("expires in less than a day");
      expect(
        verifier.logLines.filter((line) => line.includes("certificate-expiring")),
      ).toHaveLength(1);
      verifier.advance(0.2 * DAY_MS);
      const ca = await selfSigned();
      await expect
        .poll(() => servedFingerprint(ca), SOON)
        .toBe(new X509Certificate(ca).fingerprint256);
      expect(await warnings()).toContain("The certificate expired");
      expect(await kioskExplains()).toBe(true);
    });

    it("is deleted on the way back to the self-signed one", async () => {
      const { certificate } = await settings("DELETE", "/certificate");
      expect(certificate).toMatchObject({ inUse: "self-signed", own: null, problems: [] });
      expect(await readdir(folder())).toEqual([]);
      expect(logged("certificate-removed")).toHaveLength(1);
    });
  });

  it("moves the staff routes to an interface of their own, and closes them", async () => {
    machine.addresses.eth1 = "127.0.0.5";
    const { networkStatus } = await setNetwork({ staffInterface: "eth1" });
    expect(networkStatus.staff.url).toBe(`https://127.0.0.5:${staffPort}`);
    expect(await servedFingerprint(await selfSigned(), "staff")).toBeTruthy();
    expect((await setNetwork({ staffOpen: false })).networkStatus.staff).toBeNull();
    for (const address of ["127.0.0.3", "127.0.0.5"])
      await expect.poll(() => tryPort(address, staffPort), SOON).toBeNull();
  });
});

it("warns in the office once the verifier has met damage in the audit log", async () => {
  expect(await warnings()).not.toContain("audit log");
  const forgery = `insert into audit_events (seq, at_ms, event, actor, detail, previous_hash, hash)
    select max(seq) + 100, 0, 'signed-out', 'nobody', '{}', '', '' from audit_events`;
  if (ON_POSTGRES) await change(dataDir, forgery);
  else await rm(join(verifier.dataDir, "audit/checkpoints.jsonl"));
  await expect.poll(warnings, SOON).toContain("audit log has been damaged");
});

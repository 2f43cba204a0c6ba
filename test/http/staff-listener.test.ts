import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { KioskSession } from "../../main/contract/session.ts";
import type { KioskState, LaneState } from "../../main/contract/terminal.ts";
import { RESULT_MS } from "../../main/sessions/limits.ts";
import { SIGN_IN_MS } from "../../main/store/staff.ts";
import {
  FIRST_RUN,
  ON_POSTGRES,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { Customer, enrolledCustomer, PIN } from "./customer.ts";
import { rawRequest } from "./raw-request.ts";
import { ScriptedAnalyst } from "./scripted-analyst.ts";

const analyst = new ScriptedAnalyst();
let verifier: TestVerifier;
let staff: StaffClient;
const newPage = (): StaffClient => new StaffClient(verifier.staffUrl);

beforeAll(async () => {
  verifier = await startTestVerifier({ analyst, pagesDir: `${import.meta.dirname}/pages` });
  staff = verifier.staff;
  await newPage().call("POST", "/first-run", FIRST_RUN);
});
afterAll(() => verifier.close());

/** A page that holds a kiosk's cookie and nothing else. */
async function pairedKiosk(lane: string): Promise<StaffClient> {
  const kiosk = newPage();
  kiosk.headers.authorization = `Bearer ${verifier.key}`;
  await kiosk.call("POST", "/kiosk/pair", { lane });
  delete kiosk.headers.authorization;
  return kiosk;
}

describe("signing in", () => {
  it("begins with one first run", async () => {
    const fresh = await startTestVerifier({ analyst });
    onTestFinished(fresh.close);
    const page = new StaffClient(fresh.staffUrl);
    expect(await page.call("GET", "/sign-in")).toMatchObject({ status: "first-run" });
    await expect(
      page.call("POST", "/first-run", { ...FIRST_RUN, locale: "de_DE" }),
    ).rejects.toThrow("locale:");
    const replies = await Promise.all([1, 2].map(() => page.send("POST", "/first-run", FIRST_RUN)));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(await page.call("GET", "/sign-in")).toEqual({
      status: "signed-in",
      shop: {
        name: "Corner Bakery",
        currency: "EUR",
        locale: "de-DE",
        timeZone: expect.any(String),
      },
      staff: { name: "Mara", role: "manager" },
      ...(ON_POSTGRES && { chainShop: expect.objectContaining({ id: "main" }) }),
    });
  });

  it("needs the right name and password", async () => {
    for (const wrong of [{ name: "Nobody" }, { password: "guess" }]) {
      await expect(
        newPage().call("POST", "/sign-in", { ...FIRST_RUN.manager, ...wrong }),
      ).rejects.toThrow("401 wrong-credentials");
    }
  });

  it("ends with signing out, even for a copy of the cookie", async () => {
    const [page, copy] = [newPage(), newPage()];
    const [cookie] = (
      await page.send("POST", "/sign-in", FIRST_RUN.manager)
    ).headers.getSetCookie();
    expect(cookie).toMatch(/HttpOnly; SameSite=Strict/);
    copy.headers.cookie = cookie.split(";")[0];
    expect((await copy.send("GET", "/lanes/1")).status).toBe(200);
    expect(await page.call("POST", "/sign-out")).toEqual({ status: "signed-out" });
    expect((await copy.send("GET", "/lanes/1")).status).toBe(401);
  });

  it("ends after a shift", async () => {
    const page = newPage();
    await page.call("POST", "/sign-in", FIRST_RUN.manager);
    verifier.advance(SIGN_IN_MS);
    expect(await page.call("GET", "/sign-in")).toMatchObject({ status: "signed-out" });
  });
});

describe("access", () => {
  it("to staff routes is refused to nobody, a wrong key and a kiosk", async () => {
    const { id } = await staff.start({ kind: "enrol", account: "ada", lane: "access" });
    const routes = [
      ...["/sessions", "/kiosk/pair"].map((path) => ["POST", path]),
      ...["pin", "cancel", "manager-approval"].map((action) => [
        "POST",
        `/sessions/${id}/${action}`,
      ]),
      ...[`/sessions/${id}`, `/sessions/${id}/challenge.png`, "/lanes/access", "/receipt-key"].map(
        (path) => ["GET", path],
      ),
    ];
    for (const caller of [
      newPage(),
      new StaffClient(verifier.staffUrl, "gpk_wrong"),
      await pairedKiosk("access"),
    ]) {
      for (const [method, path] of routes)
        await expect(caller.call(method, path), path).rejects.toThrow("401 unauthorised");
    }
  });

  it("to a session is refused to another lane's kiosk, and to one that is not paired", async () => {
    const { id } = await new Customer(verifier).begin({ kind: "enrol", lane: "here" });
    const kiosk = await pairedKiosk("there");
    for (const [method, action] of [
      ["GET", "challenge.png"],
      ["POST", "pin"],
      ["POST", "cancel"],
    ]) {
      await expect(kiosk.call(method, `/kiosk/sessions/${id}/${action}`)).rejects.toThrow(
        "404 unknown-session",
      );
      await expect(newPage().call(method, `/kiosk/sessions/${id}/${action}`)).rejects.toThrow(
        "401 kiosk-not-paired",
      );
    }
  });

  it("by cookie is for the terminal's own pages only", async () => {
    const page = newPage();
    await page.call("POST", "/sign-in", FIRST_RUN.manager);
    expect((await page.start({ kind: "enrol", account: "ada" })).state).toBe("waiting");
    delete page.headers.origin;
    for (const headers of [
      {},
      { origin: "http://127.0.0.1:1" },
      { origin: page.url, "sec-fetch-site": "same-site" },
    ]) {
      Object.assign(page.headers, headers);
      for (const path of ["/sessions", "/sign-in", "/sign-out", "/first-run"]) {
        await expect(page.call("POST", path, {})).rejects.toThrow("403 cross-origin");
      }
    }
  });

  it.each([
    ["localhost:8470", 200],
    ["shop.example", 403],
    ["127.0.0.1.shop.example", 403],
  ])("under the Host %s gives %i", async (host, status) => {
    expect((await rawRequest(`${verifier.staffUrl}/healthz`, { headers: { host } })).status).toBe(
      status,
    );
  });
});

describe("requests", () => {
  it.each([
    [{ kind: "verify", account: "stranger", amountMinor: 1 }, "404 unknown-account"],
    [{ kind: "verify", account: "stranger" }, "400 amount-required"],
    [{ kind: "verify", account: "ada", amountMinor: 1.5 }, "400 invalid-request: amountMinor"],
    [{ kind: "enrol", account: " " }, "400 invalid-request: account"],
    [{ kind: "enrol", account: "ada", pin: "12" }, "400 invalid-request: pin"],
    [undefined, "400 invalid-request: body"],
  ])("with %j give %s", async (body, error) => {
    await expect(staff.call("POST", "/sessions", body)).rejects.toThrow(error);
  });

  it.each([
    ["{", 400],
    [" ".repeat(20_000), 413],
  ])("with a malformed or huge body are refused (%#)", async (body, status) => {
    const response = await fetch(`${staff.url}/api/v1/sessions`, {
      method: "POST",
      headers: staff.headers,
      body,
    });
    expect([response.status, await response.json()]).toEqual([
      status,
      { code: "invalid-request", message: expect.any(String) },
    ]);
  });

  it("for what does not exist say so", async () => {
    await expect(staff.session("none")).rejects.toThrow("404 unknown-session");
    await expect(staff.cancel("none")).rejects.toThrow("404 unknown-session");
    await expect(staff.call("GET", "/none")).rejects.toThrow("404 not-found");
    await expect(staff.call("GET", "/lanes/%E0")).rejects.toThrow("400 invalid-request");
  });

  it("without a body may still be labelled as JSON", async () => {
    const { id } = await staff.start({ kind: "enrol", account: "ada" });
    const headers = { ...staff.headers, "content-type": "application/json" };
    const response = await fetch(`${staff.url}/api/v1/sessions/${id}/cancel`, {
      method: "POST",
      headers,
    });
    expect(await response.json()).toMatchObject({ state: "cancelled" });
  });

  it.each([
    ["/", "<title>cashier"],
    ["/kiosk?lane=2", "<title>kiosk"],
    ["/assets/page.js", "built"],
  ])("for %s need no sign-in", async (path, text) => {
    const response = await fetch(verifier.staffUrl + path);
    expect(await response.text()).toContain(text);
    expect(response.headers.get("content-security-policy")).toContain("default-src 'self'");
  });
});

describe("a lane", () => {
  it("shows its oldest open session, then the last result for a while", async () => {
    const kiosk = await pairedKiosk("queue");
    const poll = (after = ""): Promise<KioskState> =>
      kiosk.call("GET", `/kiosk${after && `?after=${after}`}`);
    const woken = poll(`${(await poll()).version}`);
    const first = await staff.start({ kind: "enrol", account: "ada", lane: "queue" });
    expect(KioskSession.strict().parse((await woken).session).phoneUrl).toBe(first.phoneUrl);
    const second = await staff.start({ kind: "enrol", account: "bob", lane: "queue" });
    expect((await poll()).session?.id).toBe(first.id);
    await kiosk.call("POST", `/kiosk/sessions/${first.id}/cancel`);
    expect((await staff.session(first.id)).reason).toBe("cancelled-at-kiosk");
    expect((await poll()).session?.id).toBe(second.id);
    verifier.advance(10);
    await staff.cancel(second.id);
    const result = await poll();
    expect(result.session).toMatchObject({ id: second.id, state: "cancelled" });
    verifier.advance(RESULT_MS);
    expect((await poll(`${result.version}`)).session).toBeNull();
    expect((await staff.call<LaneState>("GET", "/lanes/queue")).session?.id).toBe(second.id);
  });

  it("knows whether a kiosk has a window of its own", async () => {
    const kiosk = await pairedKiosk("window");
    const lane = (query = ""): Promise<LaneState> => staff.call("GET", `/lanes/window${query}`);
    await kiosk.call("GET", "/kiosk?window=embedded");
    const alone = await lane();
    expect(alone.kioskConnected).toBe(false);
    const { version } = await kiosk.call<KioskState>("GET", "/kiosk?window=own");
    const window = new AbortController();
    const held = kiosk.send("GET", `/kiosk?window=own&after=${version}`, undefined, window.signal);
    const connected = await lane(`?after=${alone.version}`);
    expect(connected.kioskConnected).toBe(true);
    window.abort();
    await expect(held).rejects.toThrow();
    expect((await lane(`?after=${connected.version}`)).kioskConnected).toBe(false);
  });

  it("redraws a challenge only when it no longer fits the display", async () => {
    const kiosk = await pairedKiosk("display");
    const shown = async (): Promise<unknown> =>
      (await kiosk.call<KioskState>("GET", "/kiosk")).session?.challenge;
    const ada = new Customer(verifier);
    const session = await ada.begin({ kind: "enrol", lane: "display" });
    const early = await ada.photo(session);
    await kiosk.call("PUT", "/kiosk/display", { width: 1920, height: 1200 });
    expect(await shown()).toEqual({ serial: 0, width: 1440, height: 1080 });
    await kiosk.call("PUT", "/kiosk/display", { width: 1024, height: 768 });
    expect(await shown()).toEqual({ serial: 1, width: 1024, height: 768 });
    const png = (serial: number): Promise<Response> =>
      kiosk.send("GET", `/kiosk/sessions/${session.id}/challenge.png?serial=${serial}`);
    expect((await png(0)).status).toBe(409);
    expect(Buffer.from(await (await png(1)).arrayBuffer())).toEqual(
      await staff.challenge(session.id),
    );
    expect((await ada.browser.upload(session.phoneUrl, early)).hintCode).toBe("challenge-expired");
  });

  it("takes the PIN on its kiosk", async () => {
    const kiosk = await pairedKiosk("pin");
    const { id } = await (await enrolledCustomer(verifier)).buy(
      {},
      { amountMinor: 50_000, lane: "pin" },
    );
    const enter = (pin: string): Promise<KioskSession> =>
      kiosk.call("POST", `/kiosk/sessions/${id}/pin`, { pin });
    expect(await enter("0000")).toMatchObject({ state: "step-up", pinTriesLeft: 4, reason: null });
    expect((await enter(PIN)).state).toBe("approved");
  });
});

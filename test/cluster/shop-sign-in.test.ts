import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { proxySettingsOf } from "../../main/cli/proxy-options.ts";
import { sweepSignIns } from "../../main/http/sign-in/upkeep.ts";
import { Registry } from "../../main/sessions/registry.ts";
import { SIGN_IN_WAIT_MS } from "../../main/sign-in/limits.ts";
import { PASSWORD_POLICY } from "../../main/store/credentials.ts";
import { openStore } from "../../main/store/open.ts";
import { enrolledCustomer } from "../http/customer.ts";
import { freePort } from "../support/postgres.ts";
import { lacksPostgres } from "../support/requirements.ts";
import {
  bookmarkedLink,
  OfficeWorker,
  SITE_HOST,
  sendWindow,
  setHosts,
  windowAt,
} from "../support/sign-in.ts";
import { FIRST_RUN, StaffClient, startTestVerifier } from "../support/verifier.ts";
import { type Pair, startPair } from "./pair.ts";
import { addBareShop, cookiesAfter, openShop, type TestShop } from "./shops.ts";

describe.skipIf(lacksPostgres())("signing in to one shop of a chain", () => {
  let pair: Pair;
  let north: TestShop;
  let south: TestShop;
  let mara: OfficeWorker;

  beforeAll(async () => {
    pair = await startPair();
    [north, south] = [await openShop(pair, "north"), await openShop(pair, "south")];
    for (const { manager } of [north, south]) await setHosts(manager);
    mara = new OfficeWorker(north.verifier);
    await mara.enrol(north.manager);
  });
  afterAll(() => pair.close());

  it("takes the photo at either verifier, by the phone's one bookmark, and spares a namesake", async () => {
    for (let round = 0; round < 2; round++) {
      const pc = north.browser();
      // One request more, so that each step reaches the other verifier.
      if (round) await pc.call("GET", "/sign-in");
      await mara.signIn(pc);
      delete pc.headers["grainpass-shop"];
      expect((await pc.call("GET", "/sign-in")).chainShop).toMatchObject({
        id: "north",
        first: false,
      });
      expect((await pc.call("GET", "/office/settings")).shop.name).toBe("Bakery north");
    }
    const idle = await mara.browser.send("GET", `${pair.both.phoneUrl}/sign-in/waiting`);
    expect(idle).toEqual({ shopName: "Bakery north", link: null });
    expect((await mara.enterPassword(south.browser())).status).toBe("signed-in");
  });

  it("approves a customer at another shop's web site, and mails only its own customers", async () => {
    const ada = await enrolledCustomer(north.verifier);
    await pair.sql("update accounts set email = 'ada@shop.example'");
    // The verifier's own port, so that a mail which should not be sent goes nowhere else.
    const mail = {
      host: "127.0.0.1",
      port: Number(new URL(pair.both.staffUrl).port),
      security: "none",
      user: null,
      from: "a@shop.example",
    };
    await setHosts(south.manager, { mail });
    const { staff } = south.verifier;
    const {
      id,
      code,
      mail: mailed,
    } = await staff.call("POST", "/site-sign-ins", { account: ada.account });
    expect(mailed).toBe("none");
    const link = await bookmarkedLink(pair.both, ada.browser);
    await sendWindow(ada.browser, link, { sensor: ada.sensor, window: windowAt(SITE_HOST, code) });
    expect((await staff.call("GET", `/site-sign-ins/${id}`)).state).toBe("approved");
  });

  it("ends an overdue sign-in of any shop", async () => {
    await mara.begin(north.browser());
    const store = await openStore(pair.both.dataDir, { unscoped: true });
    const now = (): number => Date.now() + SIGN_IN_WAIT_MS;
    await sweepSignIns(new Registry({ store, now, log: () => undefined })).finally(() =>
      store.db.destroy(),
    );
    expect(await pair.sql("select shop_id from photo_sign_ins where state = 'expired'")).toEqual([
      { shop_id: "north" },
    ]);
  });

  it("does not let one shop's terminal window stand in for the photo in another", async () => {
    const { staffUrl, terminalPass } = pair.verifiers[0];
    for (const query of ["", "?shop=north"]) {
      const init = { method: "POST", body: `pass=${terminalPass()}`, redirect: "manual" } as const;
      const { headers } = await fetch(`${staffUrl}/terminal-window${query}`, init);
      const cookie = headers
        .getSetCookie()
        .map((one) => one.split(";")[0])
        .join("; ");
      expect(cookie.includes("grainpass-terminal")).toBe(query === "");
      const pc = north.browser();
      pc.headers.cookie = cookie;
      expect((await mara.enterPassword(pc)).status).toBe("photo-needed");
    }
  });

  it("keeps each shop's count of wrong passwords, which a namesake's browser cannot escape", async () => {
    const wrong = { ...FIRST_RUN.manager, password: "a wrong one" };
    for (let tries = 0; tries < PASSWORD_POLICY.maxWrong; tries++)
      await north.browser().send("POST", "/sign-in", wrong);
    const pc = north.browser();
    pc.headers.cookie = await cookiesAfter(south.browser(), "/sign-in", FIRST_RUN.manager);
    await expect(pc.call("POST", "/sign-in", wrong)).rejects.toThrow("429 too-many-guesses");
  });

  it("pairs a kiosk only in the shop that gave the code", async () => {
    const { code } = await north.manager.call("POST", "/office/pairing-codes", { lane: "1" });
    const statuses = [];
    for (let tries = 0; tries < 6; tries++)
      statuses.push((await south.browser().send("POST", "/kiosk/pair-by-code", { code })).status);
    expect(statuses).toEqual([403, 403, 403, 403, 403, 429]);
    expect((await north.browser().call("POST", "/kiosk/pair-by-code", { code })).shop.name).toBe(
      "Bakery north",
    );
  });

  it("names the shop in the kiosk's link on the network", async () => {
    const urls = { publicUrl: "https://tills.example", phoneUrl: "https://phones.example" };
    const proxy = proxySettingsOf({ trustedProxy: "127.0.0.1", ...urls });
    const { dataDir } = pair.both;
    const options = { dataDir, proxy, networkPort: await freePort(), analyst: pair.analysts[0] };
    const proxied = await startTestVerifier(options);
    onTestFinished(proxied.close);
    const pc = new StaffClient(proxied.staffUrl);
    pc.headers["grainpass-shop"] = "south";
    await pc.call("POST", "/sign-in", FIRST_RUN.manager);
    const { kioskUrl } = await pc.call("POST", "/office/pairing-codes", { lane: "1" });
    expect(kioskUrl).toBe("https://tills.example/kiosk/?shop=south");
  });

  it("lets nobody at a verifier claim a shop that is not its home, and names an unknown one", async () => {
    await addBareShop(pair, "east");
    const pc = new StaffClient(pair.both.staffUrl);
    pc.headers["grainpass-shop"] = "east";
    expect(await pc.call("GET", "/sign-in")).toEqual({
      status: "first-run",
      chainShop: { id: "east", name: null, first: false, maySetUp: false },
    });
    await expect(pc.call("POST", "/first-run", FIRST_RUN)).rejects.toThrow("403 set-up-elsewhere");
    pc.headers["grainpass-shop"] = "west";
    await expect(pc.call("GET", "/sign-in")).rejects.toThrow("404 unknown-shop");
  });
});

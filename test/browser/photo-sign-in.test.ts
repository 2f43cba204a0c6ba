import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { SIGN_IN_CODE_PREFIX } from "../../main/contract/address-bar.ts";
import { SIGN_IN_HINTS } from "../../main/contract/sign-in-hints.ts";
import { SIGN_IN_WAIT_MS } from "../../main/sign-in/limits.ts";
import { openStore } from "../../main/store/open.ts";
import { issueTerminalCode } from "../../main/store/sign-in/recovery-codes.ts";
import { type Script, scriptedPhoto } from "../http/scripted-analyst.ts";
import { freePort } from "../network/machine.ts";
import { lacksChromium } from "../support/requirements.ts";
import { OFFICE_HOST, windowAt } from "../support/sign-in.ts";
import { addColleague } from "../support/verifier.ts";
import { DrawingAnalyst } from "./drawing-analyst.ts";
import { choosePhoto, fill, keepPicture, press, sees, shownSerial } from "./people.ts";
import { readQrCode } from "./qr-reader.ts";
import { launchChromium, MANAGER, Shop, SMALL_TILL } from "./shop.ts";

const WAITING = "Open the sign-in bookmark on your phone";
const BACK = "Back to your sign-in page";
const { password } = MANAGER;

// One manager's story, so the tests run in order.
describe.skipIf(lacksChromium())("signing in by photo", () => {
  const analyst = new DrawingAnalyst();
  let browser: Browser;
  let shop: Shop;
  let till: Page;
  let pc: Page;
  let phone: Page;
  let aheadMs = 0;

  beforeAll(async () => {
    browser = await launchChromium();
    shop = await Shop.open(browser, { analyst, now: () => Date.now() + aheadMs });
    const terminal = await shop.profile(SMALL_TILL);
    await shop.setUp(terminal);
    till = await shop.page(terminal, "/cashier/");
    pc = await shop.page(await shop.profile({ ...SMALL_TILL, colorScheme: "dark" }), "/office/");
    phone = await shop.newPhone();
    await configure("PATCH", "", { officeHosts: [OFFICE_HOST] });
  });
  afterAll(() => shop.close().finally(() => browser.close()));

  async function configure(method: string, route: string, change: object = {}) {
    const reply = await till.request.fetch(shop.url(`/api/v1/office/sign-in${route}`), {
      method,
      headers: { origin: shop.url("") },
      data: { password, ...change },
    });
    expect(reply.ok(), await reply.text()).toBe(true);
    return reply.status() === 204 ? null : reply.json();
  }

  async function enterPassword(page = pc, name = MANAGER.name): Promise<void> {
    await fill(page, { Name: name, Password: password });
    await press(page, "Sign in");
  }

  /** Gives the code that the computer shows, once the phone asks for its photo. */
  async function begin(): Promise<string> {
    await enterPassword();
    await sees(pc, WAITING);
    await sees(phone, "Photograph the browser");
    return readQrCode(await pc.screenshot());
  }

  function shoot(script: Partial<Script>): Promise<void> {
    return choosePhoto(phone, scriptedPhoto(analyst.shown, { sensor: "own", ...script }));
  }

  async function startAgain(): Promise<void> {
    await press(pc, "Back to sign-in");
    await press(phone, BACK);
    await sees(phone, "No sign-in is waiting");
  }

  test("an enrolment speaks of neither account nor PIN, and leads to the bookmark", async () => {
    await phone.goto(`${shop.verifier.phoneUrl}/sign-in`);
    await sees(phone, "This browser is not set up", "phone-sign-in-stranger");
    const kiosk = await shop.page(till.context(), "/kiosk/");
    await till.getByText("Kiosk connected").waitFor();
    const { phoneUrl } = await configure("POST", "/enrolments", { lane: "1" });
    await sees(kiosk, "Scan the code in the office", "kiosk-sign-in-phone");
    await sees(till, "Waiting for a colleague to scan", "cashier-sign-in-phone");
    await phone.goto(phoneUrl);
    await sees(phone, "Sign in with this phone?", "phone-sign-in-consent");
    expect(await phone.getByRole("main").innerText()).not.toMatch(/account|PIN|purchase/i);
    await press(phone, "Agree and enrol");
    for (let photos = 0; photos < 3; photos++) {
      const serial = await shownSerial(kiosk);
      await shoot({});
      await kiosk.locator(`canvas[data-serial="${serial}"]`).waitFor({ state: "detached" });
    }
    await sees(kiosk, "Phone enrolled", "kiosk-sign-in-phone-enrolled");
    await sees(till, "Phone enrolled", "cashier-sign-in-phone-enrolled");
    await sees(phone, "Phone enrolled", "phone-sign-in-enrolled");
    const result = await till.getByRole("region", { name: "Last result" }).innerText();
    expect(result).not.toMatch(/account|PIN|charge/i);
    await kiosk.close();
    await phone.getByRole("link", { name: "Open your sign-in page" }).click();
    await sees(phone, "No sign-in is waiting", "phone-sign-in-bookmark");
    expect(await phone.title()).toBe("Grainpass sign-in");
  });

  test("both pages outlive a reload and a retake, and the office opens by itself", async () => {
    const code = await begin();
    expect(code).toMatch(SIGN_IN_CODE_PREFIX);
    await Promise.all([pc.reload(), phone.reload()]);
    await sees(pc, WAITING, "office-sign-in-waiting");
    await sees(phone, "Photograph the browser", "phone-sign-in-photo");
    expect(await pc.evaluate("getComputedStyle(document.body).backgroundColor")).toBe(
      "rgb(200, 200, 200)",
    );
    expect(await pc.getByRole("textbox").count()).toBe(0);
    await phone.getByText("Morgan is signing in to the office of Miller's Grocery.").waitFor();

    await shoot({});
    await phone.getByText(SIGN_IN_HINTS["no-bar"]).waitFor();
    await phone.getByText("You have 3 photos left.").waitFor();
    await keepPicture(phone, "phone-sign-in-retake");

    await phone.route("**/photos", (route) => route.abort(), { times: 1 });
    await shoot({ window: windowAt(OFFICE_HOST, code) });
    await sees(phone, "Send the photo again", "phone-sign-in-unsent");
    const analysis = Promise.withResolvers<void>();
    analyst.gate = analysis.promise;
    await press(phone, "Send again");
    await sees(phone, "Checking your photo");
    await phone.reload();
    await sees(phone, "Photograph the browser");
    analysis.resolve();
    await sees(phone, "Sign-in confirmed", "phone-sign-in-confirmed");
    await press(pc, "Sign out");
    await phone.reload();
    await sees(phone, "No sign-in is waiting");
  });

  test("a link opens in any browser, and shows neither in its address nor on its page", async () => {
    await begin();
    const { phoneUrl } = shop.verifier;
    const { link } = await phone.evaluate("fetch('/sign-in/waiting').then((one) => one.json())");
    const other = await shop.newPhone();
    await other.goto(phoneUrl + link);
    await sees(other, "Photograph the browser");
    await other.reload();
    await sees(other, "Photograph the browser");
    expect(other.url()).toBe(`${phoneUrl}/sign-in`);
    expect(await other.content()).not.toContain(link.slice("/p/".length));

    await press(other, "This is not me");
    await sees(phone, "Sign-in cancelled", "phone-sign-in-declined");
    await sees(pc, "Sign-in cancelled", "office-sign-in-declined");
    await other.goto(`${phoneUrl}/p/unknown`);
    await sees(other, "This link no longer works", "phone-sign-in-dead-link");
    await other.close();
    await startAgain();
  });

  test("another host brings a warning, which stays until it is dismissed", async () => {
    await shoot({ window: windowAt("office.sh0p.example", await begin()) });
    await sees(pc, "Sign-in stopped", "office-sign-in-stopped");
    await sees(phone, "Stop. That page may be a fake");
    await phone.reload();
    await sees(phone, "Stop. That page may be a fake", "phone-sign-in-phishing");
    await phone.getByText("office.sh0p.example").waitFor();
    await phone.getByText("Change your password at the terminal itself.").waitFor();
    expect(await phone.getByRole("link").count()).toBe(0);
    await startAgain();

    await shoot({ sensor: "other", window: windowAt(OFFICE_HOST, await begin()) });
    await sees(phone, "Not signed in", "phone-sign-in-other-camera");
    await sees(pc, "Not signed in", "office-sign-in-other-camera");
    await startAgain();
  });

  test("a failed e-mail, Cancel and the time-out each say so", async () => {
    const port = await freePort("127.0.0.1");
    const mail = { host: "127.0.0.1", port, security: "none", user: null, from: "a@shop.example" };
    await configure("PATCH", "", { mail });
    await configure("PUT", "/email", { email: "morgan@shop.example" });
    await begin();
    await pc.getByText("The e-mail could not be sent.").waitFor();
    await keepPicture(pc, "office-sign-in-no-mail");
    await configure("PATCH", "", { mail: null });
    await press(pc, "Cancel");
    await sees(phone, "Sign-in cancelled");

    // The phone takes up the next one by itself.
    await begin();
    aheadMs += SIGN_IN_WAIT_MS - 3000;
    for (const page of [pc, phone])
      await page.evaluate("document.dispatchEvent(new Event('visibilitychange'))");
    await sees(phone, "Time ran out", "phone-sign-in-expired");
    await sees(pc, "Time ran out", "office-sign-in-expired");
  });

  test("a recovery code opens the till in a browser that has signed in by photo", async () => {
    const { codes } = await configure("POST", "/recovery-codes");
    const stranger = await shop.page(await shop.profile(SMALL_TILL), "/office/");
    await enterPassword(stranger);
    await press(stranger, "Use a recovery code");
    await stranger.getByText("Your saved codes do not work in this browser.").waitFor();
    await fill(stranger, { "Code from the terminal": codes[0] });
    await press(stranger, "Sign in");
    await stranger.getByText("not valid in this browser").waitFor();
    await keepPicture(stranger, "office-sign-in-untrusted");

    await pc.goto(shop.url("/cashier/"));
    await enterPassword();
    await sees(pc, WAITING, "cashier-sign-in-waiting");
    await stranger.getByText("entered again in another browser").waitFor();
    await stranger.close();
    await press(pc, "Use a recovery code");
    await fill(pc, { "Recovery code": codes[0].toLowerCase() });
    await keepPicture(pc, "cashier-sign-in-recovery");
    await press(pc, "Sign in");
    await press(pc, "Sign out");
    await sees(pc, "Sign in");
  });

  test("without a phone, the terminal's code lets an auditor in over a cashier", async () => {
    await addColleague(shop.dataDir, "Audrey", "auditor");
    await configure("PATCH", "", { required: true });
    const office = await shop.page(await shop.colleague("Casey", "cashier"), "/office/");
    await enterPassword(office, "Audrey");
    await sees(office, "You have no phone set up");
    await office.reload();
    await sees(office, "You have no phone set up", "office-sign-in-no-phone");
    const store = await openStore(shop.dataDir);
    const { code } = await issueTerminalCode(store, "audrey", Date.now() + aheadMs);
    await store.db.destroy();
    await fill(office, { "Code from the terminal": code });
    await press(office, "Sign in");
    await office.getByRole("banner").getByText("Audrey").waitFor();
  });
});

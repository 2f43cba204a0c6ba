import type { Browser, BrowserContext, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { scriptedPhoto } from "../http/scripted-analyst.ts";
import { barcode, FakeHid, HONEYWELL } from "../scanners/fake-hid.ts";
import { lacksChromium } from "../support/requirements.ts";
import { addColleague, ON_POSTGRES, query } from "../support/verifier.ts";
import {
  expectAboveKeys,
  focusedLabel,
  scanAsKeyboard,
  touch,
  touchKeys,
  typeByHand,
} from "./cashier-hands.ts";
import { DrawingAnalyst } from "./drawing-analyst.ts";
import { fill, keepPicture, press, sees, shownSerial } from "./people.ts";
import { launchChromium, PATIENT, Shop, SMALL_TILL } from "./shop.ts";

const VISA = "4111111111111111";
const SWIPE = `%B${VISA}^LOVELACE/ADA^2912?\n;${VISA}=2912?\n`;
const PASSWORD = "1234567890";

// One shift on one display: each test starts where the one before it ended.
describe.skipIf(lacksChromium())("the cashier's counter", () => {
  const analyst = new DrawingAnalyst();
  const hid = new FakeHid();
  let browser: Browser;
  let shop: Shop;
  let profile: BrowserContext;
  let till: Page;
  let phone: PhoneClient;

  beforeAll(async () => {
    browser = await launchChromium();
    const readers = { hid, lookEveryMs: 20 };
    shop = await Shop.open(browser, { analyst, readers, enrolmentPhotos: 1 });
    profile = await shop.profile({ ...SMALL_TILL, hasTouch: true });
    till = await shop.page(profile, "/cashier/");
    phone = new PhoneClient(shop.verifier.certificate);
  });
  afterAll(() => shop.close().finally(() => browser.close()));

  const field = (label: string) => till.getByLabel(label, { exact: true });
  const focusIs = (label: string) => expect.poll(() => focusedLabel(till), PATIENT).toBe(label);
  const sessions = () => query(shop.dataDir, "select id from sessions").length;

  async function customerConfirms(): Promise<string> {
    await sees(till, "Scan with your phone's camera");
    const { phoneUrl } = await shop.session(profile);
    await phone.claim(phoneUrl);
    await phone.confirm(phoneUrl);
    return phoneUrl;
  }

  async function customerFinishes(): Promise<void> {
    const phoneUrl = await customerConfirms();
    for (let state = "capturing"; state === "capturing"; ) {
      ({ state } = await phone.upload(phoneUrl, scriptedPhoto(analyst.shown, { sensor: "zoë" })));
    }
  }

  async function expectSale(amountMinor: number, reference: string | null = null): Promise<void> {
    await customerFinishes();
    await sees(till, "Approved");
    const sale = { state: "approved", account: "Zoë", amountMinor, reference };
    expect(await shop.session(profile)).toMatchObject(sale);
    await focusIs("Account");
    expect(await field("Account").inputValue()).toBe("");
  }

  test("by touch alone, the shop is set up", async () => {
    await field("Currency").selectOption("EUR");
    await field("Write amounts as").selectOption("de-DE");
    await field("Shop name").tap();
    await expectAboveKeys(till, "cashier-touch-first-run");
    await touchKeys(till, ["Shift"], "A", ["Symbols"], "&", ["Enter"], "mo", ["Enter"]);
    await touchKeys(till, PASSWORD, ["Enter"]);
    await fill(till, { "Repeat password": PASSWORD });
    await expectAboveKeys(till, "cashier-touch-password");
    await touch(till, "Open the terminal");
    await till.getByText("A&", { exact: true }).waitFor();
    await till.getByText("No USB reader on this lane").waitFor();
    await keepPicture(till, "cashier-no-reader");
    await touch(till, "Dismiss");
  });

  test("a swiped card is linked to a new customer, and a PIN pad takes no scan", async () => {
    await scanAsKeyboard(till, SWIPE);
    await till.getByText("The card ending in 1111 belongs to no account").waitFor();
    await expectAboveKeys(till, "cashier-touch-unknown-card");
    await touch(till, "New customer");
    await touchKeys(till, ["Shift"], "Zoo", ["Backspace"], ["äéñ, accents"], "ë");
    await expectAboveKeys(till, "cashier-touch-enrol");
    await touchKeys(till, ["Enter"]);
    await customerFinishes();
    await sees(till, "Choose a PIN");
    await scanAsKeyboard(till, "99887766\n");
    await typeByHand(till, "2580\n");
    await sees(till, "Repeat your PIN");
    await typeByHand(till, "2580\n");
    await till.getByText("The card ending in 1111 is now linked").waitFor();
    await keepPicture(till, "cashier-card-linked");
  });

  test("by keyboard alone, a sale is made with a typed card number, and one cancelled", async () => {
    await till.keyboard.press("F4");
    await field("Manager's name").waitFor();
    await till.keyboard.press("F2");
    await typeByHand(till, `${VISA}\n12,5\t${VISA}\n`);
    await till.getByText("That looks like a payment card's number").waitFor();
    await typeByHand(till, "R-7\n");
    await expectSale(1250, "R-7");
    await typeByHand(till, "Zoë\n3\n");
    await sees(till, "Scan with your phone's camera", "till-staff-actions");
    await till.keyboard.press("F8");
    await sees(till, "Cancelled");
  });

  test("a keyboard-mode scan lands in no field and charges nothing, wherever the focus is", async () => {
    const before = sessions();
    await fill(till, { Account: "Zoë", "Amount (EUR)": "4", "Reference (optional)": "R-8" });
    await scanAsKeyboard(till, "]E04006381333931\t");
    await till.getByText("The card ending in 3931 belongs to no account").waitFor();
    await keepPicture(till, "cashier-unknown-card");
    expect(await field("Account").inputValue()).toBe("");
    for (const focused of [field("Amount (EUR)"), till.getByRole("button", { name: "Charge" })]) {
      await fill(till, { Account: "Zoë" });
      await focused.focus();
      await scanAsKeyboard(till, SWIPE);
      await till.getByText("The card ending in 1111 is theirs").waitFor();
      await focusIs("Amount (EUR)");
    }
    await keepPicture(till, "cashier-card");
    expect(sessions()).toBe(before);
    await typeByHand(till, "\n");
    await expectSale(400, "R-8");
  });

  test("an enrolment is named neither by the card before nor by a payment card's number", async () => {
    await till.keyboard.press("F3");
    await scanAsKeyboard(till, SWIPE);
    await till.getByText("The card ending in 1111 is theirs").waitFor();
    await scanAsKeyboard(till, "4006381333931\n");
    await till.getByText("The card ending in 3931 will be linked").waitFor();
    expect(await field("Account").inputValue()).toBe("");
    await typeByHand(till, "5555 5555 5555 4444\n");
    await till.getByText("The card ending in 4444 will be linked").waitFor();
    expect(await field("Account").inputValue()).toBe("");
    await till.keyboard.press("F2");
  });

  test("a USB reader's remedy is shown; its card is linked by touch, and then pays", async () => {
    hid.forbidden.add("gun");
    hid.plug("gun", HONEYWELL);
    await till.getByText("Honeywell 1450g").waitFor();
    await keepPicture(till, "cashier-reader-refused");
    hid.forbidden.clear();
    await till.getByText("Honeywell 1450g").waitFor({ state: "detached" });
    hid.send("gun", ...barcode("9900123456785"));
    await till.getByText("The card ending in 6785 belongs to no account").waitFor();
    await touch(till, "Link to an account");
    await touchKeys(till, ["Shift"], "Zo", ["äéñ, accents"], "ë");
    await expectAboveKeys(till, "cashier-touch-link");
    await touch(till, "Link the card");
    await till.getByText("The card ending in 6785 is theirs").waitFor();
    await fill(till, { Account: "" });
    hid.send("gun", ...barcode("9900123456785"));
    await focusIs("Amount (EUR)");
    await field("Amount (EUR)").tap();
    await touchKeys(till, "7,2");
    await expectAboveKeys(till, "cashier-touch-amount");
    await fill(till, { "Amount (EUR)": "7.20" });
    await touchKeys(till, ["Enter"]);
    await expectAboveKeys(till, "cashier-touch-ambiguous");
    await touch(till, "Yes, charge 7,20 €");
    await expectSale(720);
  });

  test("a lost answer does not double a charge, and a manager overrides by touch", async () => {
    const keys: unknown[] = [];
    await till.route("**/sessions", (route) => {
      keys.push(route.request().headers()["idempotency-key"]);
      return keys.length === 1 ? route.abort() : route.continue();
    });
    await typeByHand(till, "Zoë\n9\n");
    await till.getByText("The terminal did not answer").waitFor();
    await touch(till, "Charge 9,00 €");
    await customerConfirms();
    expect(keys).toEqual([expect.any(String), keys[0]]);

    await shownSerial(till);
    await keepPicture(till, "till-challenge-actions");
    const canvas = await till.locator("canvas").boundingBox();
    const actions = await till.getByLabel("For staff").boundingBox();
    expect(actions.x).toBeGreaterThanOrEqual(canvas.x + canvas.width);
    await touch(till, "Manager's override");
    await touchKeys(till, "no", ["Space"], "lens");
    await expectAboveKeys(till, "till-touch-override");
    await touchKeys(till, ["Enter"], "mo", ["Enter"], "12345");
    await scanAsKeyboard(till, SWIPE);
    await touchKeys(till, "67890");
    await expectAboveKeys(till, "till-touch-override-password");
    await touchKeys(till, ["Enter"]);
    await sees(till, "Approved");
    expect((await shop.session(profile)).reason).toBe("manager-override");
  });

  test("the till remembers its lane, and the office moves the reader there", async () => {
    await press(till, "Lane 1");
    await keepPicture(till, "cashier-lane");
    await typeByHand(till, "2\n");
    await till.getByRole("button", { name: "Lane 2" }).waitFor();
    await till.getByRole("link", { name: "Office" }).click();
    await till.getByRole("link", { name: "Lanes" }).click();
    await press(till, "Change lane of Honeywell 1450g");
    await fill(till, { "Lane that it serves": "2" });
    await keepPicture(till, "office-reader-lane");
    await press(till, "Save");
    await till.getByLabel("USB readers").getByRole("cell", { name: "2", exact: true }).waitFor();
    await keepPicture(till, "office-readers");
    await till.goto(shop.url("/cashier/"));
    await focusIs("Account");
    hid.send("gun", ...barcode("Zoë"));
    await focusIs("Amount (EUR)");
    await till.goto(shop.url("/cashier/?lane=7"));
    await till.getByRole("button", { name: "Lane 7" }).waitFor();
  });

  test("an auditor signs in with the keyboard's button, and is sent to the office", async () => {
    await addColleague(shop.dataDir, "au", "auditor");
    await press(till, "Sign out");
    await sees(till, "Sign in");
    await press(till, "On-screen keyboard");
    await touchKeys(till, "au", ["Enter"]);
    await fill(till, { Password: PASSWORD });
    await expectAboveKeys(till, "cashier-touch-sign-in");
    await touchKeys(till, ["Enter"]);
    await sees(till, "The till is for cashiers and managers", "cashier-auditor");
    expect(await till.getByRole("link").getAttribute("href")).toBe(
      ON_POSTGRES ? "/office/?shop=main" : "/office/",
    );
  });
});

import type { Browser, BrowserContext, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { fill, keepPicture, press, sees, touchPin } from "../../browser/people.ts";
import { launchChromium, PATIENT, SMALL_TILL } from "../../browser/shop.ts";
import { lacksChromium, lacksPostgres } from "../../support/requirements.ts";
import { FIRST_RUN } from "../../support/verifier.ts";
import { type Pair, startPair } from "../pair.ts";
import { addBareShop, openShop } from "../shops.ts";

describe.skipIf(lacksPostgres() || lacksChromium())("the pages of a chain's shops", () => {
  let pair: Pair;
  let browser: Browser;
  let pc: BrowserContext;
  let office: Page;

  async function newProfile(): Promise<BrowserContext> {
    const context = await browser.newContext(SMALL_TILL);
    context.setDefaultTimeout(2 * PATIENT.timeout);
    return context;
  }

  async function open(context: BrowserContext, path: string): Promise<Page> {
    const page = await context.newPage();
    await page.goto(pair.both.staffUrl + path);
    return page;
  }

  async function signIn(page: Page): Promise<void> {
    await fill(page, { Name: FIRST_RUN.manager.name, Password: FIRST_RUN.manager.password });
    await press(page, "Sign in");
    await page.getByRole("link", { name: "Lanes and tills" }).waitFor();
  }

  async function goToShop(page: Page, id: string): Promise<void> {
    await page.getByLabel("Shop id").clear();
    await page.getByLabel("Shop id").pressSequentially(id);
    await page.keyboard.press("Enter");
  }

  beforeAll(async () => {
    pair = await startPair();
    await Promise.all([
      openShop(pair, "north-1"),
      openShop(pair, "south"),
      addBareShop(pair, "east"),
    ]);
    browser = await launchChromium();
    pc = await newProfile();
  });
  afterAll(() => browser.close().finally(() => pair.close()));

  it("say which shop one signs in to, and lead to another", async () => {
    office = await open(pc, "/office/");
    await office.getByText(FIRST_RUN.shopName).waitFor();
    await press(office, "Another shop");
    await goToShop(office, "west");
    await office.getByText("The chain has no such shop.").waitFor();
    await keepPicture(office, "office-chain-sign-in");
    await goToShop(office, "North-1");
    await office.getByText("Bakery north-1").waitFor();
    await signIn(office);
  });

  it("pair a kiosk with the shop that it names, as the office's link does", async () => {
    await office.getByRole("link", { name: "Lanes and tills" }).click();
    await press(office, "Pair a kiosk");
    await press(office, "Get a code");
    await office.getByText(`${pair.both.staffUrl}/kiosk/?shop=north-1`).waitFor();
    const code = (await office.locator(".secret").innerText()).replace(" ", "");
    await press(office, "Done");

    const kiosk = await open(await newProfile(), "/kiosk/");
    await press(kiosk, "Another shop");
    await kiosk.getByLabel("Shop id").pressSequentially("north-1");
    await kiosk.getByText("0 digits entered").waitFor({ state: "attached" });
    await keepPicture(kiosk, "kiosk-chain-pairing");
    await kiosk.keyboard.press("Enter");
    await kiosk.getByText("Bakery north-1").waitFor();
    await touchPin(kiosk, code);
    await expect
      .poll(() => pair.sql("select shop_id from kiosks"), PATIENT)
      .toEqual([{ shop_id: "north-1" }]);
  });

  it("keep a tab with its shop when another tab signs in to a second", async () => {
    await signIn(await open(pc, "/office/?shop=south"));
    await office.bringToFront();
    await office.evaluate("location.hash = 'staff'");
    await sees(office, "Sign in to the office");
    await office.getByText("Bakery north-1").waitFor();
  });

  it("offer a stranger no first run", async () => {
    const till = await open(pc, "/cashier/?shop=east");
    await sees(till, "This shop is not set up yet", "cashier-chain-no-manager");
    expect(await till.getByLabel("Password").count()).toBe(0);
  });
});

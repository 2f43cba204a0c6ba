import type { Browser, BrowserContext, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { lacksChromium } from "../support/requirements.ts";
import {
  fill,
  keepPicture,
  newSensor,
  press,
  scan,
  sees,
  shownSerial,
  takePhotos,
  touchPin,
} from "./people.ts";
import { launchChromium, MANAGER, Shop, SMALL_TILL } from "./shop.ts";

// Each test starts where the one before it ended.
describe.skipIf(lacksChromium())("one display, at pixel ratio 1.5", () => {
  const sensor = newSensor("grace");
  let browser: Browser;
  let shop: Shop;
  let profile: BrowserContext;
  let till: Page;
  let phone: Page;

  beforeAll(async () => {
    browser = await launchChromium();
    shop = await Shop.open(browser);
    profile = await shop.profile({ ...SMALL_TILL, deviceScaleFactor: 1.5 });
    till = await shop.page(profile, "/cashier/?lane=2");
    phone = await shop.newPhone();
  });
  afterAll(() => shop.close().finally(() => browser.close()));

  async function chargeAndConfirm(amount: string): Promise<void> {
    await fill(till, { Account: "grace", "Amount (EUR)": amount });
    await till.keyboard.press("Enter");
    await sees(till, "Scan with your phone's camera", "till-pairing");
    await scan(phone, till);
    await press(phone, "Confirm");
  }

  test("the cashier's page stands in for the kiosk during an enrolment", async () => {
    await till.getByLabel("Currency").selectOption("EUR");
    await till.getByLabel("Write amounts as").selectOption("de-DE");
    await fill(till, {
      "Shop name": "Hofladen Müller",
      "Manager's name": MANAGER.name,
      Password: MANAGER.password,
      "Repeat password": MANAGER.password,
    });
    await press(till, "Open the terminal");
    await press(till, "Enrol a phone");
    await fill(till, { Account: "grace" });
    await press(till, "Start enrolment");
    await scan(phone, till);
    await press(phone, "Agree and enrol");
    await shownSerial(till);
    await keepPicture(till, "till-challenge");
    await takePhotos(phone, till, sensor);
    await sees(till, "Choose a PIN", "till-pin");
    await touchPin(till, "135790");
    await touchPin(till, "135790");
    await sees(till, "Phone enrolled", "till-enrolled");
    expect(await shop.session(profile, "2")).toMatchObject({ state: "enrolled", lane: "2" });
  });

  test("a purchase is approved, in the shop's way of writing amounts", async () => {
    await chargeAndConfirm("12,9");
    await takePhotos(phone, till, sensor);
    for (const page of [phone, till]) {
      await sees(page, "Approved");
      await page.getByText("12,90 €").waitFor();
    }
    expect(await shop.session(profile, "2")).toMatchObject({
      reason: "camera-and-browser",
      amountMinor: 1290,
    });
  });
});

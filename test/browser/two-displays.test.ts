import type { Browser, BrowserContext, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { HINTS } from "../../main/contract/hints.ts";
import { lacksChromium } from "../support/requirements.ts";
import { scanAsKeyboard, typeByHand } from "./cashier-hands.ts";
import {
  choosePhoto,
  fill,
  keepPicture,
  newSensor,
  photographKiosk,
  press,
  scan,
  sees,
  takePhoto,
  takePhotos,
  touchPin,
} from "./people.ts";
import { FULL_HD, launchChromium, MANAGER, Shop, SMALL_TILL } from "./shop.ts";

// One day in a shop: each test starts where the one before it ended.
describe.skipIf(lacksChromium())("two displays, at pixel ratio 1", () => {
  const sensor = newSensor("ada");
  let browser: Browser;
  let shop: Shop;
  let till: BrowserContext;
  let cashier: Page;
  let kiosk: Page;
  let phone: Page;

  beforeAll(async () => {
    browser = await launchChromium();
    shop = await Shop.open(browser);
    till = await shop.profile(FULL_HD);
    kiosk = await shop.page(till, "/kiosk/");
    cashier = await shop.page(till, "/cashier/");
    await cashier.setViewportSize(SMALL_TILL.viewport);
    phone = await shop.newPhone();
  });
  afterAll(() => shop.close().finally(() => browser.close()));

  async function charge(amount: string): Promise<void> {
    await fill(cashier, {
      Account: "ada",
      "Amount (EUR)": amount,
      "Reference (optional)": "R-1042",
    });
    await cashier.keyboard.press("Enter");
  }

  test("the first run sets the shop up, and the waiting kiosk pairs by itself", async () => {
    await sees(kiosk, "This till is not open yet", "kiosk-unpaired");
    await sees(cashier, "Set up your shop", "cashier-first-run");
    await cashier.getByLabel("Currency").selectOption("EUR");
    await fill(cashier, {
      "Shop name": "Miller's Grocery",
      "Manager's name": MANAGER.name,
      Password: MANAGER.password,
      "Repeat password": "another password",
    });
    await press(cashier, "Open the terminal");
    await cashier.getByText("The two passwords differ").waitFor();
    await fill(cashier, { "Repeat password": MANAGER.password });
    await press(cashier, "Open the terminal");
    await sees(kiosk, "Pay with your phone's camera", "kiosk-idle");
    await cashier.getByText("Kiosk connected").waitFor();
    await sees(cashier, "Ready for a customer", "cashier-ready");
  });

  test("an account without a phone cannot be charged", async () => {
    await charge("5");
    expect(await cashier.getByRole("alert").innerText()).toContain("No phone is enrolled");
  });

  test("a phone enrols, through a reload, a retake and a mistyped PIN", async () => {
    await press(cashier, "Enrol a phone");
    await fill(cashier, { Account: "ada" });
    await keepPicture(cashier, "cashier-enrol");
    await press(cashier, "Start enrolment");
    await sees(kiosk, "Scan with your phone's camera", "kiosk-pairing-enrol");
    await scan(phone, kiosk);
    await sees(phone, "Enrol this phone?", "phone-consent");
    await phone.reload();
    await press(phone, "Agree and enrol");
    await sees(phone, "Photograph the grey picture", "phone-guide");

    await takePhoto(phone, kiosk, sensor);
    await phone.reload();
    await phone.getByText("Photo 2 of 3").waitFor();
    await takePhoto(phone, kiosk, sensor, { exposure: 2.2 });
    for (const page of [phone, kiosk, cashier]) await page.getByText(HINTS.clipped).waitFor();
    await sees(phone, "Take the photo again", "phone-retake");
    await sees(kiosk, "Take the photo again", "kiosk-retake");
    await sees(cashier, "Waiting for a photo", "cashier-progress");
    await takePhotos(phone, kiosk, sensor);

    await sees(phone, "Choose a PIN on the kiosk", "phone-choose-pin");
    await sees(kiosk, "Choose a PIN", "kiosk-choose-pin");
    await touchPin(kiosk, "2580");
    await sees(kiosk, "Repeat your PIN");
    await touchPin(kiosk, "2581");
    await kiosk.getByText("The two PINs differ").waitFor();
    await touchPin(kiosk, "2580");
    await touchPin(kiosk, "2580");
    for (const page of [kiosk, cashier]) await sees(page, "Phone enrolled");
    await sees(phone, "Phone enrolled", "phone-enrolled");
  });

  test("an ambiguous amount is questioned, and the purchase survives a lost upload", async () => {
    await charge("24,50");
    await cashier.getByText("Did you mean €24.50?").waitFor();
    await keepPicture(cashier, "cashier-ambiguous");
    expect((await shop.session(till)).state).toBe("enrolled");
    await press(cashier, "Yes, charge €24.50");
    await sees(kiosk, "Scan with your phone's camera", "kiosk-pairing");
    await scan(phone, kiosk);
    await sees(kiosk, "Confirm on your phone", "kiosk-confirm");
    await sees(phone, "Pay this amount?", "phone-amount");
    expect(await phone.getByRole("main").innerText()).toMatch(/€24\.50\s+to Miller's Grocery/);
    await press(phone, "Confirm");

    const photo = await photographKiosk(kiosk, sensor);
    await keepPicture(kiosk, "kiosk-challenge");
    await phone.route(/\/photos$/, (route) => route.abort(), { times: 1 });
    await choosePhoto(phone, photo);
    await sees(phone, "The photo did not arrive", "phone-upload-failed");
    await press(phone, "Send again");
    await sees(phone, "Take another photo");
    await takePhotos(phone, kiosk, sensor);

    await sees(kiosk, "Approved", "kiosk-approved");
    await sees(cashier, "Approved", "cashier-approved");
    await phone.reload();
    await sees(phone, "Approved", "phone-approved");
    expect(await shop.session(till)).toMatchObject({
      reason: "camera-and-browser",
      amountMinor: 2450,
      reference: "R-1042",
    });
  });

  test("the same phone in a new browser is asked for its PIN", async () => {
    const newBrowser = await shop.newPhone();
    await charge("8.20");
    await scan(newBrowser, kiosk);
    await press(newBrowser, "Confirm");
    await takePhotos(newBrowser, kiosk, sensor);
    await sees(newBrowser, "Enter your PIN on the kiosk", "phone-pin");
    await sees(kiosk, "Enter your PIN");
    // Had this scan counted as a PIN, there would be one try fewer.
    await scanAsKeyboard(kiosk, "4006381333931\n");
    await typeByHand(kiosk, "1111\n");
    await kiosk.getByText("You have 4 tries left").waitFor();
    await kiosk.getByRole("button", { name: "2", exact: true, disabled: false }).waitFor();
    await typeByHand(kiosk, "259");
    await keepPicture(kiosk, "kiosk-wrong-pin");
    await typeByHand(kiosk, "\b");
    await typeByHand(kiosk, "80\n");
    await sees(newBrowser, "Approved");
    expect((await shop.session(till)).reason).toBe("camera-and-pin");
  });

  test("another camera is refused, and only the cashier learns why", async () => {
    await charge("89");
    await scan(phone, kiosk);
    await press(phone, "Confirm");
    await takePhotos(phone, kiosk, newSensor("stranger"));
    await sees(kiosk, "Not approved", "kiosk-rejected");
    await sees(phone, "Not approved", "phone-rejected");
    await sees(cashier, "Not approved", "cashier-rejected");
    await cashier.getByText("This is not the enrolled phone").waitFor();
    const check = cashier.getByRole("listitem").filter({ hasText: "Camera is the enrolled one" });
    expect(await check.innerText()).toContain("Failed");
    expect(await phone.getByRole("main").innerText()).not.toMatch(/camera|\d/i);
  });
});

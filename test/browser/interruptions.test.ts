import type { Browser, BrowserContext, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { HINTS, MAX_PHOTO_BYTES } from "../../main/contract/hints.ts";
import { ON_POSTGRES } from "../support/data-folder.ts";
import { lacksChromium } from "../support/requirements.ts";
import { choosePhoto, fill, keepPicture, press, sees, shownSerial } from "./people.ts";
import { FULL_HD, launchChromium, MANAGER, Shop, SMALL_TILL } from "./shop.ts";

const MARKUP = `<img src=x onerror="alert(1)"><b id="planted">&amp;</b>`;

describe.skipIf(lacksChromium())("sessions that till software starts, and that go astray", () => {
  let browser: Browser;
  let shop: Shop;
  let till: BrowserContext;
  let cashier: Page;
  let kiosk: Page;
  let phone: Page;

  beforeAll(async () => {
    browser = await launchChromium();
    shop = await Shop.open(browser);
    till = await shop.profile(SMALL_TILL);
    await shop.setUp(till, MARKUP);
    kiosk = await shop.page(till, "/kiosk/");
    cashier = await shop.page(till, "/cashier/");
    await cashier.setViewportSize(FULL_HD.viewport);
    await cashier.getByText("Kiosk connected").waitFor();
    phone = await shop.newPhone();
  });
  afterAll(() => shop.close().finally(() => browser.close()));

  async function openOnPhone(account = "ada", reference?: string): Promise<string> {
    const { phoneUrl } = await shop.start(till, { kind: "enrol", account, reference });
    await phone.goto(phoneUrl);
    await sees(phone, "Enrol this phone?");
    await sees(cashier, "Waiting for the customer to confirm");
    await sees(kiosk, "Confirm on your phone");
    return phoneUrl;
  }

  async function allSee(heading: string, reason: string): Promise<void> {
    for (const page of [kiosk, phone, cashier]) await sees(page, heading);
    expect((await shop.session(till)).reason).toBe(reason);
  }

  test("markup in a shop's name, an account and a reference stays text", async () => {
    await openOnPhone(`account ${MARKUP}`, `reference ${MARKUP}`);
    for (const page of [kiosk, phone, cashier]) {
      expect(await page.getByText(MARKUP, { exact: true }).count()).toBe(1);
      expect(await page.locator("#planted").count()).toBe(0);
    }
    const facts = await cashier.getByRole("definition").allInnerTexts();
    expect(facts).toEqual([`account ${MARKUP}`, `reference ${MARKUP}`]);
    await keepPicture(cashier, "cashier-markup");
    await press(phone, "Decline");
    await allSee("Cancelled", "declined");
  });

  test("a second browser and a mistyped link are told what to do; the cashier cancels", async () => {
    const phoneUrl = await openOnPhone();
    const other = await shop.newPhone();
    await other.goto(phoneUrl);
    await sees(other, "This code is already in use", "phone-taken");
    await other.goto(`${phoneUrl}x`);
    await sees(other, "This link no longer works", "phone-unknown");
    await press(cashier, "Cancel");
    await allSee("Cancelled", "cancelled-by-staff");
    await keepPicture(kiosk, "kiosk-cancelled");
  });

  test("a file that is no photo, or too large, gets a hint; the customer cancels", async () => {
    await openOnPhone();
    await press(phone, "Agree and enrol");
    const camera = phone.locator('input[type="file"][accept="image/*"][capture="environment"]');
    const notes = Buffer.from("milk, eggs, flour and a dozen other things");
    const [upload] = await Promise.all([
      phone.waitForRequest(/\/photos$/),
      choosePhoto(phone, notes),
    ]);
    await phone.getByText(HINTS["not-an-image"]).waitFor();
    expect(await upload.headerValue("content-length")).toBe(String(notes.length));

    await camera.evaluate((input, bytes) => {
      const chosen = new DataTransfer();
      chosen.items.add(new File([new Uint8Array(bytes)], "huge.jpg"));
      Object.assign(input, { files: chosen.files }).dispatchEvent(
        new Event("change", { bubbles: true }),
      );
    }, MAX_PHOTO_BYTES + 1);
    await phone.getByText(HINTS["too-many-bytes"]).waitFor();
    await press(kiosk, "Cancel");
    await allSee("Cancelled", "cancelled-at-kiosk");
  });

  test("every screen says that it is reconnecting, and goes on after a restart", async () => {
    await openOnPhone();
    await press(phone, "Agree and enrol");
    await shownSerial(kiosk);
    const roomReport = kiosk.waitForResponse(/kiosk\/display$/);
    await shop.restart(async () => {
      await sees(kiosk, "Reconnecting", "kiosk-reconnecting");
      await sees(cashier, "Reconnecting", "cashier-reconnecting");
    });
    expect((await roomReport).ok()).toBe(true);
    if (!ON_POSTGRES) return allSee("Expired", "verifier-restarted");
    // The session is in the database, and is still open.
    await shownSerial(kiosk);
    await press(kiosk, "Cancel");
    await allSee("Cancelled", "cancelled-at-kiosk");
  });

  test("the kiosk works on after sign-out, and a wrong password is refused", async () => {
    await press(cashier, "Sign out");
    await kiosk.reload();
    await kiosk.getByText(MARKUP).waitFor();
    await fill(cashier, { Name: MANAGER.name, Password: "not the password" });
    await press(cashier, "Sign in");
    expect(await cashier.getByRole("alert").innerText()).toMatch(/password/);
    await keepPicture(cashier, "cashier-sign-in");
    await fill(cashier, { Password: MANAGER.password });
    await press(cashier, "Sign in");
    await cashier.getByText("Kiosk connected").waitFor();
  });

  test("the cashier's page takes over when the kiosk's window closes", async () => {
    await openOnPhone();
    await kiosk.close();
    await sees(cashier, "Confirm on your phone");
    await press(cashier, "Cancel");
    await sees(cashier, "Cancelled");
    const [reopened] = await Promise.all([
      till.waitForEvent("page"),
      press(cashier, "Use a second display"),
    ]);
    await cashier.getByText("Kiosk connected").waitFor();
    expect(reopened.url()).toBe(shop.url("/kiosk/?lane=1"));
  });
});

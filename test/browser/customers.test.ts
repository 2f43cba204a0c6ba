import { json } from "node:stream/consumers";
import type { Browser, BrowserContext, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { scriptedPhoto } from "../http/scripted-analyst.ts";
import { lacksChromium } from "../support/requirements.ts";
import { change } from "../support/verifier.ts";
import { DrawingAnalyst } from "./drawing-analyst.ts";
import { fill, keepPicture, press, sees } from "./people.ts";
import { launchChromium, Shop, SMALL_TILL } from "./shop.ts";

const FILE = Buffer.from(
  [
    "Customer no.;Name;E-mail;Card;Joined",
    "00123;Zoë Müller;zoe@example.com;4111 1111 1111 1111;2021",
    "00124;Ada Lovelace;ada@example.com;;2019",
    "00125;Sam Okafor;sam@example.com;4,11111E+15;2024",
    "00126;Inès Garçon;;;2022",
  ].join("\r\n"),
  "latin1",
);

describe.skipIf(lacksChromium())("the office's customers", () => {
  const analyst = new DrawingAnalyst();
  let browser: Browser;
  let shop: Shop;
  let profile: BrowserContext;
  let page: Page;

  beforeAll(async () => {
    browser = await launchChromium();
    shop = await Shop.open(browser, { analyst, enrolmentPhotos: 2 });
    profile = await shop.profile(SMALL_TILL);
    await shop.setUp(profile);
    page = await shop.page(profile, "/office/#customers");
  });
  afterAll(() => shop.close().finally(() => browser.close()));

  const follow = (name: string): Promise<void> => page.getByRole("link", { name }).click();
  const reads = (text: string): Promise<void> => page.getByText(text).first().waitFor();

  test("a manager adds one, and imports more after a preview", async () => {
    await reads("There are no customers yet");
    await sees(page, "Customers", "office-customers-empty");
    await press(page, "Add a customer");
    await fill(page, { Account: "00124", "Full name": "Ada Byron", Email: "ada" });
    await press(page, "Save");
    await reads("Email: Must be one address");
    await keepPicture(page, "office-customer-add");
    await fill(page, { Email: "ada@example.com" });
    await press(page, "Save");
    await sees(page, "Ada Byron");

    await follow("Back to customers");
    await follow("Import a file");
    const file = { name: "customers.csv", mimeType: "text/csv", buffer: FILE };
    await page.getByLabel("CSV or Excel file").setInputFiles(file);
    await reads("Line 2 has a letter");
    await keepPicture(page, "office-import-encoding");
    await page.getByLabel("Encoding").selectOption("windows-1252");
    await page.getByRole("row", { name: /^4 Error 00125 Card: .*rounded/ }).waitFor();
    await page.getByRole("row", { name: /^2 New 00123 Zoë Müller/ }).waitFor();
    expect(await page.content()).not.toContain("4111 1111");
    await sees(page, "Preview", "office-import-preview");
    await press(page, "Import 3 customers");
    await reads("2 added, 1 updated, 1 left out.");

    await follow("Back to customers");
    await reads("3 customers");
    await keepPicture(page, "office-customers");
    await fill(page, { Search: "zoe muller" });
    await reads("1 customer");
    await follow("Zoë Müller");
  });

  test("adds a phone, unlocks and resets a PIN", async () => {
    await press(page, "Add a phone");
    await keepPicture(page, "office-customer-enrol");
    await press(page, "Start enrolment");
    await reads("scan the code on the kiosk of lane 1");
    const { id, phoneUrl } = await shop.session(profile);
    const phone = new PhoneClient(shop.verifier.certificate);
    await phone.claim(phoneUrl);
    await phone.confirm(phoneUrl);
    await reads("0 of 2 so far");
    await keepPicture(page, "office-customer-enrolling");
    for (let photo = 0; photo < 2; photo++)
      await phone.upload(phoneUrl, scriptedPhoto(analyst.shown, { sensor: "zoe" }));
    await shop.call(profile, `sessions/${id}/pin`, { pin: "2580" });
    await reads("The phone is enrolled.");
    const lock = "insert into guesses select 'pin:' || account_id, 5, 0, ? from phones";
    await change(shop.dataDir, lock, Date.now() + 900_000);
    await press(page, "Done");
    await reads("after 5 wrong PINs");
    await sees(page, "Zoë Müller", "office-customer");
    await press(page, "Unlock");
    await reads("The account is unlocked.");

    await press(page, "Reset PIN");
    await fill(page, { "New PIN": "1357", "New PIN again": "1375" });
    await press(page, "Save the PIN");
    await reads("The two PINs differ");
    await keepPicture(page, "office-customer-pin");
    await fill(page, { "New PIN again": "1357" });
    await press(page, "Save the PIN");
    await reads("The new PIN works from now on.");
  });

  test("an auditor reads, and is offered no change", async () => {
    const audit = await shop.page(await shop.colleague("Aud", "auditor"), "/office/#customers");
    const zoe = audit.getByRole("link", { name: "Zoë Müller" });
    await zoe.waitFor();
    expect(await audit.getByText(/Add a customer|Import a file/).count()).toBe(0);
    await zoe.click();
    await audit.getByText("Card ending 1111").waitFor();
    await sees(audit, "Zoë Müller", "office-customer-auditor");
    expect(await audit.getByRole("main").getByRole("button").count()).toBe(0);
  });

  test("a manager changes cards, revokes the phone, exports and erases", async () => {
    await press(page, "Add a card");
    await fill(page, { "Card number": "6011 0009 9013 9424" });
    await keepPicture(page, "office-customer-card");
    await press(page, "Save");
    await press(page, "Remove Card ending 1111");
    await press(page, "Remove the card");
    await press(page, "Revoke Phone 1");
    await sees(page, "Revoke this phone?", "office-customer-revoke");
    await press(page, "Revoke the phone");
    await reads("needs an enrolled phone");

    const [download] = await Promise.all([
      page.waitForEvent("download"),
      press(page, "Export their data"),
    ]);
    expect(await json(await download.createReadStream())).toMatchObject({
      customer: { fullName: "Zoë Müller" },
      cards: [{ lastFour: "9424" }],
      phones: [],
    });

    await press(page, "Erase");
    await page.getByLabel("I understand").check();
    await sees(page, "Erase this customer?", "office-customer-erase");
    await press(page, "Erase for good");
    await reads("The customer has been erased.");
    await reads("2 customers");
  });
});

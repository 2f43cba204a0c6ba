import { describe, onTestFinished, test } from "vitest";
import { scriptedPhoto } from "../http/scripted-analyst.ts";
import { lacksChromium } from "../support/requirements.ts";
import { DrawingAnalyst } from "./drawing-analyst.ts";
import { choosePhoto, fill, keepPicture, press, sees, shownSerial } from "./people.ts";
import { launchChromium, MANAGER, Shop, SMALL_TILL } from "./shop.ts";

describe.skipIf(lacksChromium())("limits on the screens", () => {
  test("a busy till asks to try again, and a locked PIN is explained and unlocked", async () => {
    const analyst = new DrawingAnalyst();
    const browser = await launchChromium();
    const shop = await Shop.open(browser, { analyst, enrolmentPhotos: 1 });
    onTestFinished(() => shop.close().finally(() => browser.close()));
    const profile = await shop.profile(SMALL_TILL);
    await shop.setUp(profile);
    const [till, phone] = [await shop.page(profile, "/cashier/"), await shop.newPhone()];

    async function photographFor(pin?: string): Promise<string> {
      const { id, phoneUrl } = await shop.start(profile, { kind: "enrol", account: "ada", pin });
      await phone.goto(phoneUrl);
      await press(phone, "Agree and enrol");
      await shownSerial(till);
      await choosePhoto(phone, scriptedPhoto(analyst.shown, { sensor: "ada" }));
      return id;
    }

    const busy = { status: 503, json: { code: "busy", message: "The terminal is busy." } };
    await phone.route("**/photos", (route) => route.fulfill(busy), { times: 1 });
    await photographFor("2580");
    await sees(phone, "Please try again", "phone-busy");
    await press(phone, "Send again");
    await sees(phone, "Phone enrolled");

    const id = await photographFor();
    await sees(till, "Enter your PIN");
    for (let tries = 0; tries < 5; tries++)
      await shop.call(profile, `sessions/${id}/pin`, { pin: "0000" });
    for (const page of [phone, till]) await page.getByText("is now locked").waitFor();
    await keepPicture(phone, "phone-locked");
    await press(till, "Unlock a PIN");
    await fill(till, { "Manager's name": MANAGER.name, Password: MANAGER.password });
    await press(till, "Unlock");
    await till.getByText("The PIN is unlocked.").waitFor();
    await keepPicture(till, "cashier-unlocked");
  });
});

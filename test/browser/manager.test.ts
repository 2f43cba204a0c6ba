import { describe, expect, onTestFinished, test } from "vitest";
import { type Script, scriptedPhoto } from "../http/scripted-analyst.ts";
import { lacksChromium } from "../support/requirements.ts";
import { expectAboveKeys } from "./cashier-hands.ts";
import { DrawingAnalyst } from "./drawing-analyst.ts";
import { choosePhoto, fill, press, sees, shownSerial } from "./people.ts";
import { launchChromium, MANAGER, Shop, SMALL_TILL } from "./shop.ts";

// Weak evidence is a narrow band for a simulated camera, so it is scripted here.
describe.skipIf(lacksChromium())("weak evidence", () => {
  test("waits for a manager, whose form is there on one display and on two", async () => {
    const analyst = new DrawingAnalyst();
    const browser = await launchChromium();
    const shop = await Shop.open(browser, { analyst, enrolmentPhotos: 2 });
    onTestFinished(() => shop.close().finally(() => browser.close()));
    const profile = await shop.profile(SMALL_TILL);
    await shop.setUp(profile);
    const till = await shop.page(profile, "/cashier/");
    const phone = await shop.newPhone();

    async function send(photos: number, script: Script): Promise<void> {
      for (let sent = 0; sent < photos; sent++) {
        const serial = await shownSerial(till);
        await choosePhoto(phone, scriptedPhoto(analyst.shown, script));
        await till.locator(`canvas[data-serial="${serial}"]`).waitFor({ state: "detached" });
      }
    }

    await phone.goto(
      (await shop.start(profile, { kind: "enrol", account: "ada", pin: "2580" })).phoneUrl,
    );
    await press(phone, "Agree and enrol");
    const firstAnalysis = Promise.withResolvers<void>();
    analyst.gate = firstAnalysis.promise;
    await send(1, { sensor: "ada" });
    // The second photo is asked for while the first is still in analysis.
    for (const page of [phone, till]) await page.getByText("Photo 2 of 2").waitFor();
    firstAnalysis.resolve();
    await send(1, { sensor: "ada" });
    await sees(phone, "Phone enrolled");

    const weak = { sensor: "ada", weak: true };
    await phone.goto(
      (await shop.start(profile, { kind: "verify", account: "ada", amountMinor: 1999 })).phoneUrl,
    );
    await press(phone, "Confirm");
    await send(3, weak);
    await phone.getByText("Photo 4 of 4").waitFor();
    const analysis = Promise.withResolvers<void>();
    analyst.gate = analysis.promise;
    await send(1, weak);
    await sees(till, "Checking your photos", "kiosk-checking");
    await phone.reload();
    await sees(phone, "Checking your photo", "phone-checking");
    analysis.resolve();

    await sees(phone, "Please wait for a manager", "phone-manager");
    await fill(till, { "Manager's name": MANAGER.name, Password: "not the password" });
    await press(till, "Approve");
    await till.getByRole("alert").waitFor();
    await sees(till, "Please wait for a manager", "till-manager");
    await press(till, "On-screen keyboard");
    await expectAboveKeys(till, "till-touch-manager");
    await press(till, "On-screen keyboard");

    const kiosk = await shop.page(profile, "/kiosk/");
    await sees(kiosk, "Please wait for a manager", "kiosk-manager");
    expect(await kiosk.getByLabel("Password").count()).toBe(0);
    await sees(till, "A manager must decide", "cashier-manager");
    await fill(till, { "Manager's name": MANAGER.name, Password: MANAGER.password });
    await press(till, "Approve");
    await sees(phone, "Approved");
    expect((await shop.session(profile)).reason).toBe("manager-approved");
  });
});

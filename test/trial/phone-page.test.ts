import { describe, expect, it, onTestFinished } from "vitest";
import { DrawingAnalyst } from "../browser/drawing-analyst.ts";
import { sees } from "../browser/people.ts";
import { launchChromium, Shop, SMALL_TILL } from "../browser/shop.ts";
import { aboutSqlite } from "../support/data-folder.ts";
import { lacksChromium } from "../support/requirements.ts";

describe.skipIf(aboutSqlite("trials") || lacksChromium())("the phone page in a trial", () => {
  it("says that photos are kept before the customer agrees, and not that they are discarded", async () => {
    const browser = await launchChromium();
    const shop = await Shop.open(browser, {
      analyst: new DrawingAnalyst(),
      trial: { maxBytes: 1e6 },
    });
    onTestFinished(() => shop.close().finally(() => browser.close()));
    const profile = await shop.profile(SMALL_TILL);
    await shop.setUp(profile);
    const phone = await shop.newPhone();
    await phone.goto((await shop.start(profile, { kind: "enrol", account: "ada" })).phoneUrl);
    await sees(phone, "Enrol this phone?", "phone-trial");
    const text = await phone.locator("body").innerText();
    expect(text).toMatch(/keeps the photos you take.*Agree and enrol/s);
    expect(text).not.toContain("discarded");
  });
});

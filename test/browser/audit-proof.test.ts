import { readFile } from "node:fs/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { lacksChromium } from "../support/requirements.ts";
import { change, dropTrigger } from "../support/verifier.ts";
import { DrawingAnalyst } from "./drawing-analyst.ts";
import { fill, keepPicture, press, sees } from "./people.ts";
import { launchChromium, Shop, SMALL_TILL } from "./shop.ts";

describe.skipIf(lacksChromium())("the audit log's proof", () => {
  test("an auditor exports the log and finds damage, which only a manager acknowledges", async () => {
    const browser = await launchChromium();
    const shop = await Shop.open(browser, { analyst: new DrawingAnalyst() });
    onTestFinished(() => shop.close().finally(() => browser.close()));
    const managers = await shop.profile(SMALL_TILL);
    await shop.setUp(managers);
    await shop.start(managers, { kind: "enrol", account: "Zoë" });
    const auditor = await shop.page(await shop.colleague("Audrey", "auditor"), "/office/");

    await auditor.getByLabel("Format").selectOption("csv");
    await auditor.getByLabel("Separator").selectOption("semicolon");
    const [download] = await Promise.all([
      auditor.waitForEvent("download"),
      press(auditor, "Export"),
    ]);
    expect(download.url()).toMatch(/^http.*\/file$/);
    expect(await readFile(await download.path(), "utf8")).toContain(";Zoë;");
    await auditor.getByText(/^Exported \d+ rows as audit-to-.*\.csv/).waitFor();
    await press(auditor, "Check the log");
    await auditor.getByText("Intact", { exact: true }).waitFor();
    await auditor.getByRole("link", { name: "Save the public key" }).scrollIntoViewIfNeeded();
    await keepPicture(auditor, "office-audit-export");

    await dropTrigger(shop.dataDir, "audit_events_no_update", "audit_events");
    await change(shop.dataDir, "update audit_events set actor = 'nobody' where seq = 1");
    await press(auditor, "Check the log");
    await auditor.getByText("Row 1 was changed or replaced.").waitFor();
    expect(await auditor.getByRole("button", { name: /Acknowledge/ }).count()).toBe(0);

    const manager = await shop.page(managers, "/office/");
    await manager.getByRole("button", { name: "Acknowledge the damage" }).scrollIntoViewIfNeeded();
    await keepPicture(manager, "office-audit-damaged");
    await press(manager, "Acknowledge the damage");
    await fill(manager, { "What happened?": "The supplier edited the database" });
    await sees(manager, "Acknowledge the damage", "office-audit-acknowledge");
    await press(manager, "Acknowledge");
    await manager.getByText("Intact, apart from known damage").waitFor();
    await manager.getByText("The supplier edited the database").waitFor();
    await keepPicture(manager, "office-audit-acknowledged");
  });
});

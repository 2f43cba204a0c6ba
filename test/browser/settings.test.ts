import type { Page } from "playwright-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { certificateFor, INTERMEDIATE } from "../network/authority.ts";
import { freePort, TestMachine } from "../network/machine.ts";
import { ON_POSTGRES } from "../support/data-folder.ts";
import { lacksChromium } from "../support/requirements.ts";
import { DrawingAnalyst } from "./drawing-analyst.ts";
import { fill, keepPicture, press, sees } from "./people.ts";
import { launchChromium, MANAGER, Shop, SMALL_TILL } from "./shop.ts";

const HOST = "pay.shop.example";

async function save(page: Page, button: string, result: string): Promise<void> {
  await page.getByRole("dialog").getByRole("button", { name: button, exact: true }).click();
  await page.getByRole("dialog").waitFor({ state: "detached" });
  await page.getByText(result).first().waitFor();
}

function file(name: string, text: string) {
  return { name, mimeType: "text/plain", buffer: Buffer.from(text.replaceAll("\n", "\r\n")) };
}

describe.skipIf(lacksChromium())("settings and health", () => {
  test("are a manager's to change, and an auditor's to read", async () => {
    const machine = Object.assign(new TestMachine(), { addresses: { eth0: "127.0.0.1" } });
    const browser = await launchChromium();
    const analyst = new DrawingAnalyst();
    const shop = await Shop.open(browser, { analyst, machine, phoneHost: undefined });
    onTestFinished(() => shop.close().finally(() => browser.close()));
    const profile = await shop.profile(SMALL_TILL);
    await shop.setUp(profile);
    const office = await shop.page(profile, "/office/#settings");
    const warnings = office.getByRole("region", { name: "Warnings" });
    if (!ON_POSTGRES) await warnings.getByText("No shop network was found").waitFor();

    await press(office, "Change shop");
    await fill(office, { "Shop name": "Miller & Daughter" });
    await office.getByLabel("Time zone").selectOption("Europe/Dublin");
    await keepPicture(office, "office-settings-shop");
    await save(office, "Save", "Europe/Dublin");
    await office.getByRole("banner").getByText("Miller & Daughter").waitFor();

    await press(office, "Change video check");
    await office.getByLabel("above an amount").check();
    await fill(office, { "Ask for the video above (EUR)": "80" });
    await office.getByLabel("self-service").check();
    await office.getByText("also be needed below your limit of €100.00").waitFor();
    await keepPicture(office, "office-settings-video");
    await save(office, "Save", "Needed above €80.00");

    await press(office, "Change purchases");
    await office.getByLabel("Currency").selectOption("GBP");
    const limit = office.getByLabel("Ask for the PIN above (GBP)");
    expect(await limit.inputValue()).toBe("");
    await limit.fill("45,50");
    await fill(office, { "Ask for the video above (GBP)": "250" });
    await press(office, "Save");
    await office.getByText("could be misread. Type it as 45.50.").waitFor();
    await keepPicture(office, "office-settings-purchases");
    await limit.fill("45.50");
    await save(office, "Save", "Above £45.50");
    await office.getByText("Needed above £250.00").waitFor();

    await press(office, "Change records");
    await office.getByLabel("Keep the audit log").selectOption("limited");
    await fill(office, { Days: "400" });
    await office.getByLabel("I understand").check();
    await keepPicture(office, "office-settings-retention");
    await save(office, "Save and delete older records", "400 days");
    if (ON_POSTGRES) {
      // In a chain, the rest is set by whoever starts the verifiers.
      const buttons = await office.getByRole("main").getByRole("button").allInnerTexts();
      expect(buttons.filter((text) => /network|certificate/i.test(text))).toEqual([]);
      return;
    }

    const port = await freePort("127.0.0.1");
    await press(office, "Change network");
    await office.getByLabel("Interface for phones").selectOption("eth0");
    await office.getByLabel("Let other tills").check();
    await fill(office, { "Host name": HOST, "Their port": `${port}` });
    await office.getByText("asked for the PIN once").waitFor();
    await press(office, "Save");
    await office.getByText(`The name ${HOST} was not found`).waitFor();
    await keepPicture(office, "office-settings-network");
    machine.names[HOST] = "127.0.0.1";
    await save(office, "Use this name anyway", `https://${HOST}:${port}`);
    await warnings.waitFor({ state: "detached" });
    await keepPicture(office, "office-settings");

    const own = await certificateFor(HOST, { toDays: 20.5 });
    await press(office, "Install certificate");
    await office
      .getByLabel("Certificate and chain")
      .setInputFiles([file("ca.crt", INTERMEDIATE.cert), file("shop.crt", own.cert)]);
    await office.getByLabel("Private key").setInputFiles(file("shop.key", own.key));
    await keepPicture(office, "office-settings-certificate");
    await save(office, "Install", own.fingerprint);
    await warnings.getByText("expires in 20 days").waitFor();

    // The auditor works at another machine.
    await shop.colleague("Audrey", "auditor");
    const away = await (await shop.profile({ ...SMALL_TILL, ignoreHTTPSErrors: true })).newPage();
    await away.goto(`https://127.0.0.1:${port}/office/#settings`);
    await fill(away, { Name: "Audrey", Password: MANAGER.password });
    await press(away, "Sign in");
    await away.getByText(own.fingerprint).scrollIntoViewIfNeeded();
    await sees(away, "Settings", "office-settings-auditor");
    expect(await away.getByRole("main").getByRole("button").count()).toBe(0);
    await away.getByRole("link", { name: "Health" }).click();
    await away.getByText("The database is sound.").waitFor();
    await away.getByText(`${HOST} leads to this terminal.`).waitFor();
    await sees(away, "Health", "office-health");

    await press(office, "Go back to self-signed");
    await keepPicture(office, "office-settings-self-signed");
    await save(office, "Delete the shop's certificate", "Download for other tills");
  });
});

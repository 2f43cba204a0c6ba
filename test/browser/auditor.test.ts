import { describe, expect, onTestFinished, test } from "vitest";
import { buildAuditFixture } from "../bench/audit-fixture.ts";
import { lacksChromium } from "../support/requirements.ts";
import {
  addColleague,
  FIRST_RUN,
  query,
  storeSetting,
  temporaryFolder,
} from "../support/verifier.ts";
import { DrawingAnalyst } from "./drawing-analyst.ts";
import { fill, keepPicture, press, sees } from "./people.ts";
import { launchChromium, PATIENT, Shop, SMALL_TILL } from "./shop.ts";

describe.skipIf(lacksChromium())("an auditor", () => {
  test("filters the log, opens a session, and reads its checks, the events and the charts", async () => {
    const dataDir = await temporaryFolder();
    await buildAuditFixture(dataDir, { rows: 6000, days: 14, endMs: Date.UTC(2025, 10, 1) });
    await addColleague(dataDir, "Avery", "auditor");
    const [{ value }] = query(dataDir, "select value from settings where name = 'shop'");
    await storeSetting(dataDir, "shop", { ...JSON.parse(value), locale: "en-GB" });
    const browser = await launchChromium();
    const shop = await Shop.open(browser, { dataDir, analyst: new DrawingAnalyst() });
    onTestFinished(() => shop.close().finally(() => browser.close()));
    // The auditor is not in the shop's time zone.
    const profile = await shop.profile({ ...SMALL_TILL, timezoneId: "Pacific/Auckland" });
    await shop.call(profile, "sign-in", { ...FIRST_RUN.manager, name: "Avery" });
    const page = await shop.page(profile, "/office/");
    const rows = page.getByRole("region", { name: /^List of/ }).locator("tbody tr");
    const references = async () =>
      (await rows.allInnerTexts()).map((text) => /R-\d+/.exec(text)?.[0]);
    const shows = (sessions) =>
      expect.poll(references, PATIENT).toEqual(sessions.map(({ reference }) => reference));
    const choose = (name: string, label: string) =>
      page.getByRole("combobox", { name, exact: true }).selectOption({ label });
    const sessions = query<{ record: string; at_ms: number; name: string }>(
      dataDir,
      `select record, at_ms, name from audit_events join sessions on sessions.id = session_id
        left join staff on actor = 'staff:' || staff.id
        where event = 'session-started' order by seq desc`,
    ).map(({ record, ...start }) => ({ ...start, ...JSON.parse(record) }));

    await shows(sessions.slice(0, 25));
    await sees(page, "Audit log", "office-audit-sessions");
    await press(page, "Older");
    await shows(sessions.slice(25, 50));
    await rows.nth(20).getByRole("link").click();
    await page.getByText(sessions[45].id).waitFor();
    await page.goBack();
    await shows(sessions.slice(25, 50));
    await expect.poll(() => rows.nth(20).locator(":focus").count(), PATIENT).toBe(1);

    const refused = sessions.find((each) => each.reason === "other-camera" && each.name);
    const moment = (style: string, options: object) =>
      new Date(refused.at_ms).toLocaleString(style, { timeZone: "Europe/Berlin", ...options });
    const day = moment("sv", { dateStyle: "short" });
    await choose("Outcome", "Rejected");
    await shows(sessions.filter(({ state }) => state === "rejected").slice(0, 25));
    await choose("Lane", refused.lane);
    await choose("Cashier", refused.name);
    await fill(page, { From: day, To: day, Account: "nobody" });
    await page.keyboard.press("Enter");
    await sees(page, "No sessions found", "office-audit-empty");
    await fill(page, { Account: refused.account });
    await page.keyboard.press("Enter");
    await shows([refused]);
    await page.getByRole("link", { name: moment("en-GB", { timeStyle: "short" }) }).click();

    await sees(page, "Purchase", "office-audit-session");
    const { score } = refused.checks.find(({ name }) => name === "camera");
    const camera = page.getByRole("row", { name: "Camera is the enrolled one" });
    expect((await camera.getByRole("cell").allInnerTexts()).slice(0, 3)).toEqual([
      "Failed",
      String(Number(score.toFixed(1))),
      "at least 37",
    ]);
    await page.getByRole("table", { name: /^Photo \d Rejected. Not the enrolled phone/ }).waitFor();
    await page.getByRole("cell", { name: "Outcome: Rejected" }).waitFor();
    await page.getByRole("link", { name: "Back to the log" }).click();
    await shows([refused]);

    await press(page, "Clear the filter");
    await press(page, "Events");
    await rows.filter({ hasText: "Signed in" }).filter({ hasText: "Avery" }).waitFor();
    await keepPicture(page, "office-audit-events");
    expect(await rows.filter({ hasText: "A photo arrived" }).count()).toBe(0);
    await choose("Cashier", FIRST_RUN.manager.name);
    await rows.filter({ hasText: "Reason: Known to me" }).first().getByRole("link").click();
    await page.getByText("The manager's reason: Known to me").waitFor();
    await keepPicture(page, "office-audit-manager");
    await page.goBack();
    await choose("Cashier", "Any");
    await page.getByLabel("Also show the routine steps").check();
    await rows.filter({ hasText: "A photo arrived" }).first().waitFor();

    await press(page, "Charts");
    await choose("Lane", "2");
    const approved = sessions.filter(({ lane, state }) => lane === "2" && state === "approved");
    const outcomes = page.getByRole("region", { name: "Outcomes by day" });
    await outcomes.getByText(`Approved ${approved.length} `).waitFor();
    await outcomes.evaluate((chart) => chart.scrollIntoView());
    await sees(page, "Time taken", "office-audit-charts");
    await outcomes.getByText("Show the numbers").click();
    const counts = await outcomes.locator("tbody td:first-of-type").allInnerTexts();
    expect(counts).toHaveLength(14);
    expect(counts.reduce((sum, count) => sum + Number(count), 0)).toBe(approved.length);
    await keepPicture(page, "office-audit-numbers");
  });
});

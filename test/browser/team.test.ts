import { mkdir } from "node:fs/promises";
import type { Browser, BrowserContext, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import * as backupLimits from "../../main/backup/limits.ts";
import { replaceExports } from "../support/replace.ts";
import { lacksChromium } from "../support/requirements.ts";
import {
  aboutSqlite,
  emptyFolder,
  ON_POSTGRES,
  removeFolder,
  StaffClient,
} from "../support/verifier.ts";
import { DrawingAnalyst } from "./drawing-analyst.ts";
import { fill, keepPicture, press, sees, touchPin } from "./people.ts";
import { launchChromium, MANAGER, PATIENT, Shop, SMALL_TILL } from "./shop.ts";

replaceExports(backupLimits, { SCRYPT_LOG_N: 10 });

describe.skipIf(lacksChromium())("staff, lanes and backups", () => {
  let browser: Browser;
  let shop: Shop;
  let profile: BrowserContext;
  let office: Page;

  const open = (section: string) =>
    office.getByRole("link", { name: section, exact: true }).click();
  const row = (text: string | RegExp) => office.getByRole("row").filter({ hasText: text });
  const twice = (name: string, text: string) => ({
    [`New ${name}`]: text,
    [`Repeat ${name}`]: text,
  });

  /** Fills a dialog in, checks it with axe, and sends it. */
  async function answer(picture: string, fields: Record<string, string>, action: string) {
    await fill(office, fields);
    await keepPicture(office, picture);
    await office.getByRole("dialog").getByRole("button", { name: action, exact: true }).click();
  }

  beforeAll(async () => {
    browser = await launchChromium();
    shop = await Shop.open(browser, { analyst: new DrawingAnalyst() });
    profile = await shop.profile(SMALL_TILL);
    await shop.setUp(profile);
    office = await shop.page(profile, "/office/#staff");
  });
  afterAll(() => shop.close().finally(() => browser.close()));

  test("a manager adds and changes staff, and cannot remove the last manager", async () => {
    await press(office, "Add a person");
    await answer("staff-add", { Name: "Sam", ...twice("password", "flour and water") }, "Add");
    await press(office, "Change role: Sam");
    await office.getByLabel("Role", { exact: true }).selectOption("auditor");
    await answer("staff-role", {}, "Save role");
    await row(/Sam.*Auditor/).waitFor();
    await press(office, "Reset password: Sam");
    await answer(
      "staff-reset",
      { "New password": "salt and yeast", "Repeat password": "salt and east" },
      "Set password",
    );
    await office.getByText("The two differ").waitFor();
    await answer("staff-reset", twice("password", "salt and yeast"), "Set password");
    await press(office, `Disable: ${MANAGER.name}`);
    await answer("staff-disable", {}, "Disable");
    await office.getByText("The shop needs a manager").waitFor();
    await press(office, "Cancel");

    await press(office, "Change my password");
    const fields = {
      "Current password": MANAGER.password,
      ...twice("password", "a longer password"),
    };
    await answer("own-password", fields, "Change password");
    await sees(office, "Your password is changed", "own-password-changed");
    await press(office, "Done");
    await sees(office, "Staff", "office-staff");
  });

  test("a kiosk pairs by touch, is revoked, stays out, and pairs again by keyboard", async () => {
    async function codeFor(lane: string): Promise<string> {
      await press(office, "Pair a kiosk");
      await answer("pair-kiosk", { Lane: lane }, "Get a code");
      await sees(office, `Pairing code for lane ${lane}`, "pairing-code");
      const code = await office.locator(".secret").innerText();
      await press(office, "Done");
      return code.replace(" ", "");
    }
    const kioskProfile = await shop.profile(SMALL_TILL);
    const kiosk = await shop.page(kioskProfile, "/kiosk/");
    await open("Lanes and tills");
    const code = await codeFor("2");
    await touchPin(kiosk, code);
    await sees(kiosk, "Pay with your phone's camera");

    // With a sign-in it could pair itself with another lane, or after its revocation.
    await shop.call(kioskProfile, "sign-in", { ...MANAGER, password: "a longer password" });
    await shop.start(profile, { kind: "enrol", account: "ada", lane: "2" });
    await sees(kiosk, "Scan with your phone's camera");

    await press(office, "Create a key");
    await answer("key-create", { Name: "Till 2" }, "Create");
    await sees(office, "The new key", "key-shown");
    const till = new StaffClient(shop.url(""), await office.locator(".secret").innerText());
    await till.call("GET", "/receipt-key");
    await press(office, "Done");
    await row("Till 2").waitFor();
    await sees(office, "Lanes and tills", "office-lanes");
    await press(office, "Revoke: Till 2");
    await answer("key-revoke", {}, "Revoke");
    await row(/Till 2.*Revoked/).waitFor();
    await expect(till.call("GET", "/receipt-key")).rejects.toThrow("401");

    await press(office, "Revoke: kiosk of lane 2");
    await answer("kiosk-revoke", {}, "Revoke");
    await kiosk.getByText("a manager has revoked this screen").waitFor();
    await kiosk.keyboard.type(`${code}\n`);
    await kiosk.getByText("That code is wrong, used or too old").waitFor();
    await kiosk.keyboard.type(await codeFor("3"));
    await sees(kiosk, "This till is not open yet", "kiosk-revoked");
    await kiosk.keyboard.press("Enter");
    await sees(kiosk, "Pay with your phone's camera");
    expect(await shop.call(kioskProfile, "kiosk")).toMatchObject({ lane: "3", pairedByCode: true });
    await kiosk.close();

    await press(office, "Pair a kiosk");
    await press(office, "Get a code");
    await press(office, "Pair this browser instead");
    await office.getByRole("button", { name: "Revoke: kiosk of lane 1" }).waitFor();
    expect(await shop.call(profile, "kiosk")).toMatchObject({ lane: "1" });
  });

  test("a till with one display says that it is revoked, and its cashier changes their password", async () => {
    const noor = { name: "Noor", password: MANAGER.password };
    await shop.call(profile, "office/staff", { ...noor, role: "cashier" });
    const tillProfile = await shop.profile(SMALL_TILL);
    await shop.call(tillProfile, "sign-in", noor);
    const till = await shop.page(tillProfile, "/cashier/?lane=9");
    await vi.waitFor(() => shop.call(tillProfile, "kiosk"), PATIENT);
    const { kiosks } = await shop.call(profile, "office/kiosks");
    const { id } = kiosks.find(({ lane }) => lane === "9");
    await profile.request.delete(shop.url(`/api/v1/office/kiosks/${id}`), {
      headers: { origin: shop.url("") },
    });
    await till.getByText("This screen was revoked").waitFor();

    await press(till, "Noor: change your password");
    await fill(till, {
      "Current password": MANAGER.password,
      ...twice("password", "another long one"),
    });
    await keepPicture(till, "cashier-own-password");
    await press(till, "Change password");
    await sees(till, "Your password is changed");
    await shop.call(tillProfile, "sign-in", { name: "Noor", password: "another long one" });
    await tillProfile.close();
  });

  test.skipIf(aboutSqlite("backups"))(
    "a manager chooses a drive and a passphrase, backs up, and hears of a failure",
    async () => {
      const drive = await emptyFolder();
      onTestFinished(() => removeFolder(drive));
      await open("Backups");
      await office.getByText("No backup has been made yet").waitFor();
      await sees(office, "Backups", "office-backups-new");
      await press(office, "Change time or folder");
      await answer("backup-schedule", { Time: "22:15", Folder: `"${drive}"` }, "Save");
      await office.getByText("On, at 22:15").waitFor();
      await press(office, "Set a passphrase");
      await answer(
        "backup-passphrase",
        twice("passphrase", "rye and caraway"),
        "Encrypt new backups",
      );
      await press(office, "Turn off");
      await keepPicture(office, "backup-stop-encrypting");
      await press(office, "Cancel");

      await removeFolder(drive);
      await mkdir(drive);
      await press(office, "Back up now");
      await office
        .getByText(/failed\..*may be unplugged/)
        .first()
        .waitFor();
      await sees(office, "Backups", "office-backups-failed");
      await press(office, "It is a new drive: use it");
      await office.getByText("There are none here yet").waitFor();
      await press(office, "Back up now");
      await row(".tar.age").waitFor();
      await office.getByText("Last backup:").waitFor();
      await sees(office, "Backups", "office-backups");
    },
  );

  test("an auditor reads all three, and can change only their own password", async () => {
    await press(office, "Sign out");
    await fill(office, { Name: "Sam", Password: "salt and yeast" });
    await press(office, "Sign in");
    for (const [section, text, buttons] of [
      ["Staff", MANAGER.name, ["Change my password"]],
      ["Lanes and tills", "by code", []],
      ["Backups", ON_POSTGRES ? "Ask whoever runs the chain" : "On, at 22:15", []],
    ] as const) {
      await open(section);
      await office.getByText(text).first().waitFor();
      expect(await office.getByRole("main").getByRole("button").allInnerTexts()).toEqual(buttons);
    }
  });
});

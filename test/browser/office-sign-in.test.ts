import { readFile } from "node:fs/promises";
import type { AddressInfo } from "node:net";
import type { Browser, BrowserContext, Page } from "playwright-core";
import { SMTPServer } from "smtp-server";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { Customer } from "../http/customer.ts";
import { ScriptedAnalyst } from "../http/scripted-analyst.ts";
import { lacksChromium } from "../support/requirements.ts";
import { OfficeWorker, windowAt } from "../support/sign-in.ts";
import { StaffClient, type TestVerifier } from "../support/verifier.ts";
import { fill, keepPicture, press, sees } from "./people.ts";
import { readQrCode } from "./qr-reader.ts";
import { launchChromium, MANAGER, Shop, SMALL_TILL } from "./shop.ts";

describe.skipIf(lacksChromium())("the office's Sign-in section", () => {
  let browser: Browser;
  let shop: Shop;
  let profile: BrowserContext;
  let office: Page;
  let auditor: Page;
  let verifier: TestVerifier;
  let morgan: OfficeWorker;

  /** Fills a dialog in, with the password, checks it with axe, and sends it. */
  async function answer(page: Page, picture: string, action: string, fields = {}) {
    await fill(page, { "Your password": MANAGER.password, ...fields });
    await keepPicture(page, picture);
    await page.getByRole("dialog").getByRole("button", { name: action, exact: true }).click();
  }

  async function scanned(page: Page) {
    const phoneUrl = await readQrCode(await page.screenshot());
    return { ...(await shop.session(profile)), phoneUrl };
  }

  async function goToKiosk(page: Page, { browser, sensor }: OfficeWorker) {
    await sees(page, "Take your phone to the kiosk", "sign-in-kiosk");
    const session = await scanned(page);
    await browser.claim(session.phoneUrl);
    await page.getByText("A phone has opened the code.").waitFor();
    await browser.confirm(session.phoneUrl);
    await new Customer(verifier, { browser, sensor }).finish(session);
    await sees(page, "Your recovery codes", "sign-in-codes");
  }

  beforeAll(async () => {
    browser = await launchChromium();
    shop = await Shop.open(browser, { analyst: new ScriptedAnalyst() });
    profile = await shop.profile({
      ...SMALL_TILL,
      permissions: ["clipboard-read", "clipboard-write"],
    });
    await shop.setUp(profile);
    const { key } = await shop.call(profile, "office/keys", { name: "Till" });
    verifier = {
      ...shop.verifier,
      staff: new StaffClient(shop.verifier.staffUrl, key),
      newBrowser: () => new PhoneClient(shop.verifier.certificate),
    };
    morgan = new OfficeWorker(verifier, MANAGER.name);
    auditor = await shop.page(await shop.colleague("Ines", "auditor"), "/office/#sign-in");
    office = await shop.page(profile, "/office/#sign-in");
  });
  afterAll(() => shop.close().finally(() => browser.close()));

  test("an auditor must wait for the office's address", async () => {
    await auditor.getByText("Ask a manager to enter").waitFor();
    expect(await auditor.getByRole("main").getByRole("button").count()).toBe(0);
  });

  test("closing the set-up cancels it", async () => {
    await sees(office, "Your phone", "sign-in-empty");
    await press(office, "Set up my phone");
    expect(await office.getByLabel("The office's address").inputValue()).toBe("127.0.0.1");
    await answer(office, "sign-in-start", "Start", { "Your password": "a wrong password" });
    await office.getByText("password is wrong").waitFor();
    await answer(office, "sign-in-start", "Start");
    await sees(office, "Take your phone to the kiosk");
    const { id } = await shop.session(profile);
    await office.keyboard.press("Escape");
    await office.locator("dialog").waitFor({ state: "detached" });
    expect(await verifier.staff.session(id)).toMatchObject({ state: "cancelled" });
  });

  test("a manager sets up a phone, keeps the codes and gets the bookmark", async () => {
    await press(office, "Set up my phone");
    await answer(office, "sign-in-start-again", "Start");
    await sees(office, "Take your phone to the kiosk");
    await verifier.staff.cancel((await shop.session(profile)).id);
    await sees(office, "The phone was not set up", "sign-in-not-set-up");
    await press(office, "Try again");
    await answer(office, "sign-in-start-again", "Start");
    await goToKiosk(office, morgan);
    const codes = await office.getByRole("dialog").getByRole("listitem").allTextContents();
    expect(new Set(codes).size).toBe(10);
    const [file] = await Promise.all([office.waitForEvent("download"), press(office, "Save")]);
    expect(await readFile(await file.path(), "utf8")).toContain(codes.join("\r\n"));
    await press(office, "Copy");
    await office.getByText("Copied.").waitFor();
    expect(await office.evaluate("navigator.clipboard.readText()")).toContain(codes[9]);
    await office.emulateMedia({ media: "print" });
    const printed = await office.locator("body").innerText();
    expect(printed).toMatch(new RegExp(`^Your recovery codes\\s+For Morgan at .*${codes[0]}`, "s"));
    await office.emulateMedia({ media: null });
    await press(office, "I have kept them");
    await sees(office, "Bookmark this on your phone", "sign-in-bookmark");
    expect(await readQrCode(await office.screenshot())).toBe(`${verifier.phoneUrl}/sign-in`);
    await press(office, "Done");
    await office.getByText("Recovery codes left10").waitFor();
    await keepPicture(office, "sign-in-section");
  });

  test("an auditor sets up their own phone, and can change nothing else", async () => {
    await auditor.reload();
    await press(auditor, "Set up my phone");
    await answer(auditor, "sign-in-start-again", "Start");
    await goToKiosk(auditor, new OfficeWorker(verifier, "Ines"));
    await press(auditor, "I have kept them");
    await press(auditor, "Done");
    await auditor.getByText("Recovery codes left10").waitFor();
    expect(await auditor.getByRole("main").getByRole("button").allTextContents()).toEqual([
      "Bookmark",
      "New codes",
      "E-mail address",
      "Replace phone",
      "Remove",
    ]);
  });

  test("a till with one display stands in for the kiosk, to replace a phone", async () => {
    await press(office, "Replace phone");
    await answer(office, "sign-in-replace", "Start");
    await sees(office, "Take your phone to the kiosk");
    const session = await scanned(office);
    await office.getByRole("link", { name: "go to the till" }).click();
    await sees(office, "Scan the code in the office", "sign-in-at-one-display");
    await office.goto(shop.url("/office/#sign-in"));
    morgan = new OfficeWorker(verifier, MANAGER.name);
    await morgan.browser.claim(session.phoneUrl);
    await morgan.browser.confirm(session.phoneUrl);
    const { browser, sensor } = morgan;
    const ended = await new Customer(verifier, { browser, sensor }).finish(session);
    expect(ended.state).toBe("enrolled");
  });

  test("the new phone has no codes, and a warning says so until it has", async () => {
    await office.reload();
    await office.getByText("You have no recovery codes left").waitFor();
    await press(office, "New codes");
    await answer(office, "sign-in-new-codes", "Get codes");
    await press(office, "I have kept them");
    await office.getByText("You have no recovery codes left").waitFor({ state: "detached" });
  });

  test("requiring a phone and removing one say who is kept out", async () => {
    await shop.colleague("Noor", "manager");
    await office.reload();
    await press(office, "Require a phone");
    await office.getByText("Noor will be signed out now").waitFor();
    await answer(office, "sign-in-require", "Require it");
    await office.getByText("A phone is required of every").waitFor();
    await press(office, "Remove phone: Ines");
    await office.getByText("they can sign in only at the terminal").waitFor();
    await answer(office, "sign-in-remove-phone", "Remove the phone");
    await office.getByRole("row", { name: /Ines.*None, so kept out/ }).waitFor();
    await press(office, "Stop requiring a phone");
    await office.getByText("Ines and Noor will be able").waitFor();
    await answer(office, "sign-in-stop-requiring", "Stop requiring it");
    await office.getByRole("row", { name: /Ines.*password alone/ }).waitFor();
  });

  test("addresses are checked line by line, and warned of", async () => {
    await press(office, "Change addresses");
    await answer(office, "sign-in-addresses", "Save", { "The office": "my office" });
    await office.getByText("“my office” is not an address").waitFor();
    await answer(office, "sign-in-addresses-warned", "Save", {
      "The office": "https://Office.shop.example:8472/office/\n192.168.1.20",
      "The shop's web site": "shop.example",
    });
    const card = office.getByRole("region", { name: "Addresses" });
    await card.getByText("This page is at 127.0.0.1").waitFor();
    expect(await card.innerText()).toMatch(/office.shop.example\n192.168.1.20.*DHCP/s);
  });

  test("a mail server is set up, tested and removed", async () => {
    const recipients: string[] = [];
    const server = new SMTPServer({
      allowInsecureAuth: true,
      disabledCommands: ["STARTTLS"],
      disableReverseLookup: true,
      onAuth: ({ password }, _session, done) =>
        password === "rye" ? done(null, { user: "shop" }) : done(new Error("No")),
      onData(stream, { envelope }, done) {
        recipients.push(...envelope.rcptTo.map(({ address }) => address));
        stream.on("end", done).resume();
      },
    });
    await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
    onTestFinished(() => new Promise((closed) => server.close(closed)));
    await press(office, "E-mail address");
    await answer(office, "sign-in-own-mail", "Save", { "E-mail address": "morgan@shop.example" });
    await press(office, "Set up e-mail");
    await office.getByLabel("Encryption").selectOption("none");
    await answer(office, "sign-in-mail", "Save", {
      Server: "127.0.0.1",
      Port: String((server.server.address() as AddressInfo).port),
      "User name": "shop",
      Sender: "till@shop.example",
    });
    await office.getByText("Enter the mail password").waitFor();
    await answer(office, "sign-in-mail", "Save", { "Mail password": "rye" });
    await office.getByText("till@shop.example").waitFor();
    await press(office, "Change e-mail");
    await answer(office, "sign-in-mail-change", "Save", { Sender: "office@shop.example" });
    await press(office, "Send a test");
    await keepPicture(office, "sign-in-mail-test");
    await press(office, "Send");
    await sees(office, "The test is on its way", "sign-in-mail-sent");
    expect(recipients).toEqual(["morgan@shop.example"]);
    await press(office, "Done");
    await keepPicture(office, "sign-in-lower-cards");
    await press(office, "Remove the mail server");
    await answer(office, "sign-in-mail-remove", "Remove");
    await office.getByText("Not set up, and not needed").waitFor();
  });

  test("phishing stands out, and the phone's enrolment links to no customer", async () => {
    const pc = new StaffClient(verifier.staffUrl);
    morgan.enterPassword = () => pc.call("POST", "/sign-in", MANAGER);
    const waiting = await morgan.begin(pc);
    await morgan.shoot(waiting, { window: windowAt("0ffice.shop.example", waiting.code) });
    await office.goto(shop.url("/office/#audit"));
    await office.reload();
    await office.getByText("Change the password of Morgan").waitFor();
    await office
      .getByRole("row", { name: /No account.*Sign-in phone.*Enrolled/ })
      .first()
      .getByRole("link")
      .click();
    await sees(office, "Enrolment of a sign-in phone", "audit-sign-in-phone");
    expect(await office.locator('a[href^="#customers/"]').count()).toBe(0);
    await office.goBack();
    await office.getByLabel("About").selectOption("sign-ins");
    await office.getByRole("row", { name: /Suspected phishing.*Person: Morgan/ }).waitFor();
    await keepPicture(office, "audit-phishing");
  });

  test("a manager removes their own phone", async () => {
    await office.getByRole("link", { name: "Sign-in", exact: true }).click();
    await press(office, "Remove my phone");
    await answer(office, "sign-in-remove-own", "Remove the phone");
    await office.getByRole("button", { name: "Set up my phone" }).waitFor();
  });
});

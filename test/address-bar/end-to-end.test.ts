import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { Agent } from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import type { Page } from "playwright-core";
import { SMTPServer } from "smtp-server";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import type { Session } from "../../main/contract/session.ts";
import { PhoneSignIn, SignInProblem } from "../../main/contract/sign-in.ts";
import { MAIL_WINDOW_MS } from "../../main/sign-in/limits.ts";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import type { Sensor } from "../../main/simulator/sensor.ts";
import { fill, press, sees } from "../browser/people.ts";
import { readQrCode } from "../browser/qr-reader.ts";
import { certificateFor, ROOT, uploadOf } from "../network/authority.ts";
import { freePort, TestMachine } from "../network/machine.ts";
import { lacksDesktop } from "../support/requirements.ts";
import { bookmarkedLink, PASSWORD, setHosts } from "../support/sign-in.ts";
import {
  aboutSqlite,
  FIRST_RUN,
  StaffClient,
  startTestVerifier,
  type TestVerifier,
} from "../support/verifier.ts";
import { phoneSensor, photographScreen } from "./desktop/camera.ts";
import { Desktop } from "./desktop/desktop.ts";
import { openRelay, type Relay } from "./relay.ts";

const HOST = "office.millbrook.example";
const LOOK_ALIKE = "office.rnillbrook.example";
const WAITING = "Open the sign-in bookmark on your phone";
const OFFICE_ROUTES = ["/office/sign-in", "/office/settings", "/office/staff"];
/** The index of the 8 MP phone. */
const MODEL = 2;

/** The phone's resolver, for which every name is this machine. */
const LOOPBACK = new Agent({
  lookup: (_name, _options, found) => found(null, [{ address: "127.0.0.1", family: 4 }]),
});

const SKIP = aboutSqlite("a network that the office sets") || lacksDesktop();

describe.skipIf(SKIP)("a sign-in from a real browser, by a simulated camera", () => {
  const mails: string[] = [];
  const smtp = new SMTPServer({
    disabledCommands: ["AUTH", "STARTTLS"],
    disableReverseLookup: true,
    onData: (stream, _session, done) =>
      text(stream).then((mail) => {
        mails.push(mail);
        done();
      }, done),
  });
  const phone = new PhoneClient(ROOT.cert, [], LOOPBACK);
  let sensor: Sensor;
  let verifier: TestVerifier;
  let terminal: StaffClient;
  let origin: string;
  let phoneOrigin: string;
  let desktop: Desktop;
  let page: Page;
  let shots = 0;

  async function openToNetwork(): Promise<void> {
    const staffPort = await freePort("127.0.0.1");
    const network = { interface: "eth0", hostName: HOST, staffOpen: true, staffPort };
    await terminal.call("PATCH", "/office/settings/network", network);
    await terminal.call(
      "PUT",
      "/office/settings/certificate",
      uploadOf(await certificateFor(HOST)),
    );
    origin = `https://${HOST}:${staffPort}`;
    await once(smtp.listen(0, "127.0.0.1"), "listening");
    const { port } = smtp.server.address();
    const mail = { host: "127.0.0.1", port, security: "none", user: null, from: `till@${HOST}` };
    const { bookmarkUrl } = await setHosts(terminal, { officeHosts: [HOST], mail });
    phoneOrigin = new URL(bookmarkUrl).origin;
  }

  async function enrol(): Promise<void> {
    const terms = { password: PASSWORD, lane: "1" };
    const { id, phoneUrl } = await terminal.call<Session>(
      "POST",
      "/office/sign-in/enrolments",
      terms,
    );
    await phone.claim(phoneUrl);
    let { state } = await phone.confirm(phoneUrl);
    for (let photos = 0; state === "capturing"; photos++) {
      const photo = await photographScreen(await terminal.challenge(id), sensor, `enrol:${photos}`);
      ({ state } = await phone.upload(phoneUrl, photo));
    }
    expect(state).toBe("enrolled");
    await terminal.call("PUT", "/office/sign-in/email", {
      password: PASSWORD,
      email: `mara@${HOST}`,
    });
  }

  beforeAll(async () => {
    const places = { addresses: { eth0: "127.0.0.1" }, names: { [HOST]: "127.0.0.1" } };
    const machine = Object.assign(new TestMachine(), places);
    verifier = await startTestVerifier({ machine, phoneHost: undefined });
    terminal = new StaffClient(verifier.staffUrl);
    await terminal.call("POST", "/first-run", FIRST_RUN);
    await openToNetwork();
    sensor = phoneSensor("manager", MODEL);
    await enrol();
    // Playwright can hang if it connects to a tab that is still loading.
    desktop = await Desktop.open({ urls: ["about:blank"], authority: ROOT.cert });
    page = await desktop.page();
  });
  beforeEach(async () => {
    await page.context().clearCookies();
    await page.goto(`${origin}/office/`);
  });
  afterAll(async () => {
    await desktop?.close();
    await verifier?.close();
    smtp.close();
  });

  async function enterPassword(): Promise<void> {
    await fill(page, { Name: FIRST_RUN.manager.name, Password: PASSWORD });
    await press(page, "Sign in");
  }

  /** The page has its last words once the e-mail is dealt with. */
  async function showsCode(): Promise<void> {
    await sees(page, WAITING);
    await page.getByText(/the e-mail that we have sent|No e-mail was sent/).waitFor();
  }

  async function screen(): Promise<Buffer> {
    await page.evaluate(
      "new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))",
    );
    return desktop.screenshot();
  }

  const bookmark = () => bookmarkedLink({ ...verifier, phoneUrl: phoneOrigin }, phone);

  /** Set GRAINPASS_SCREENSHOTS to a folder to keep the photos. */
  async function shoot(link: string, camera = sensor, browser = phone): Promise<PhoneSignIn> {
    const name = `end-to-end-${shots++}`;
    const photo = await photographScreen(await screen(), camera, name);
    const folder = process.env.GRAINPASS_SCREENSHOTS;
    if (folder) await writeFile(join(folder, `${name}.jpg`), photo);
    return PhoneSignIn.parse(await browser.send("POST", `${link}/photos`, photo));
  }

  /** Takes the photo again if the phone asks. The verifier allows four. */
  async function shootToEnd(...how: Parameters<typeof shoot>): Promise<PhoneSignIn> {
    const result = await shoot(...how);
    return SignInProblem.safeParse(result.hintCode).success ? shootToEnd(...how) : result;
  }

  async function signsInByPhoto(): Promise<void> {
    await enterPassword();
    await showsCode();
    expect(await shootToEnd(await bookmark())).toMatchObject({
      state: "approved",
      reason: "photo",
    });
    await page.getByRole("button", { name: "Sign out" }).waitFor();
    for (const route of OFFICE_ROUTES)
      expect(await page.evaluate(`fetch("/api/v1${route}").then((one) => one.status)`)).toBe(200);
  }

  async function falseSite(): Promise<Relay> {
    const relay = await openRelay(LOOK_ALIKE, origin);
    onTestFinished(() => relay.close());
    return relay;
  }

  async function getsNothing(relay: Relay): Promise<void> {
    // The verifier knows the newest cookie. It has forgotten those of cancelled sign-ins.
    expect((await relay.call("GET", "/sign-in/photo")).status).toBe(200);
    for (const cookie of [...relay.cookies]) {
      const { body } = await relay.call("POST", "/sign-in/photo/finish", cookie);
      expect(["not-approved", "no-sign-in"]).toContain(body.code);
      for (const route of OFFICE_ROUTES)
        expect((await relay.call("GET", route, cookie)).status).toBe(401);
    }
  }

  test("opens the office at the real host", signsInByPhoto);

  test("gives a relay nothing, by photo or by recovery code", async () => {
    const reconfirmed = { password: PASSWORD };
    const { codes } = await terminal.call("POST", "/office/sign-in/recovery-codes", reconfirmed);
    const relay = await falseSite();
    await page.goto(`${relay.origin}/office/`);
    await enterPassword();
    await showsCode();
    const { code } = (await relay.call("GET", "/sign-in/photo")).body;
    expect(await readQrCode(await screen())).toBe(code);
    await getsNothing(relay);

    const result = await shootToEnd(await bookmark());
    expect([
      ["other-host", LOOK_ALIKE],
      ["too-many-retakes", null],
    ]).toContainEqual([result.reason, result.hostSeen]);
    await getsNothing(relay);

    await press(page, "Back to sign-in");
    await enterPassword();
    await press(page, "Use a recovery code");
    await fill(page, { "Code from the terminal": codes[0] });
    await press(page, "Sign in");
    await page.getByText("not valid in this browser").waitFor();
    await getsNothing(relay);

    // The code was a good one.
    await terminal.call("POST", "/sign-in", FIRST_RUN.manager);
    const state = await terminal.call("POST", "/sign-in/photo/recovery-code", { code: codes[0] });
    expect(state).toMatchObject({ status: "signed-in" });
  });

  test("gives nothing to a false site that redirects to the real one", async () => {
    const relay = await falseSite();
    await page.goto(`${relay.origin}/bait`);
    await enterPassword();
    await sees(page, "Sign in to the office");
    expect(page.url()).toBe(`${origin}/office/`);
    expect(await page.locator(".qr-code").count()).toBe(0);
    // A caret that blinks never lets the screen be still.
    await page.getByRole("heading").click();
    // The real host is read, perhaps after a retake, and still the photo approves nothing.
    const link = await bookmark();
    let result = await shoot(link);
    while (result.state === "waiting" && result.hintCode !== "no-code") result = await shoot(link);
    expect(result).toMatchObject({ state: "waiting", hintCode: "no-code" });
    await getsNothing(relay);

    await signsInByPhoto();
    expect((await relay.call("GET", "/sign-in/photo")).body.reason).toBe("replaced");
    await getsNothing(relay);
  });

  test("refuses the right window from another camera, though it has the e-mail's link", async () => {
    // Past the limit on e-mails, which the other tests have used up.
    verifier.advance(MAIL_WINDOW_MS);
    await enterPassword();
    await showsCode();
    // Quoted-printable breaks long lines.
    const [link] = /https:\S+/.exec(mails.at(-1).replaceAll("=\r\n", ""));
    expect(link).toBe(await bookmark());
    const thief = new PhoneClient(ROOT.cert, [], LOOPBACK);
    const result = await shootToEnd(link, phoneSensor("thief", MODEL), thief);
    expect(result).toMatchObject({ state: "rejected", reason: "other-camera" });
    await sees(page, "Not signed in");
    const finish = `fetch("/api/v1/sign-in/photo/finish", { method: "POST" }).then((one) => one.status)`;
    expect(await page.evaluate(finish)).toBe(403);
  });
});

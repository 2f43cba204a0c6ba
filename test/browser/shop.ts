import { pino } from "pino";
import {
  type Browser,
  type BrowserContext,
  type BrowserContextOptions,
  chromium,
  type Page,
} from "playwright-core";
import { expect } from "vitest";
import { Session, type StartSession } from "../../main/contract/session.ts";
import { LaneState } from "../../main/contract/terminal.ts";
import { startVerifier, type Verifier, type VerifierOptions } from "../../main/http/verifier.ts";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { CHROMIUM } from "../support/requirements.ts";
import { sharedAnalyst } from "../support/shared-analyst.ts";
import { addColleague, removeFolder, temporaryFolder } from "../support/verifier.ts";

export const MANAGER = { name: "Morgan", password: "a long password" };
export const FULL_HD = { viewport: { width: 1920, height: 1080 } };
export const SMALL_TILL = { viewport: { width: 1024, height: 768 } };
const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true };

/** Only ends a hung test. */
export const PATIENT = { timeout: 30_000 };

/** Chromium logs every refused or broken request by itself, and the tests cause these on purpose. */
const NETWORK_NOTE = /^Failed to load resource: .*(status of (4\d\d|503)|net::ERR_)/;

export function launchChromium(...flags: string[]): Promise<Browser> {
  const loopbackOnly = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1";
  // Without a GPU, a turning spinner takes most of a core.
  const stillSpinners = "--force-prefers-reduced-motion";
  // Each further process costs a start, and a copy of every frame or reply. This list of features
  // replaces Playwright's own, and so repeats its two entries.
  const fewProcesses = [
    "--in-process-gpu",
    "--disable-site-isolation-trials",
    "--enable-features=NetworkServiceInProcess2,CDPScreenshotNewSurface,SkipListAccountsWithoutGaiaCookies",
  ];
  return chromium.launch({
    executablePath: CHROMIUM,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--force-color-profile=srgb",
      stillSpinners,
      loopbackOnly,
      ...fewProcesses,
      ...flags,
    ],
  });
}

/** A real verifier on loopback, and the browser profiles that use it. */
export class Shop {
  readonly #browser: Browser;
  readonly #options: VerifierOptions;
  readonly #profiles: BrowserContext[] = [];
  readonly #complaints: string[] = [];
  #verifier: Verifier;

  private constructor(browser: Browser, options: VerifierOptions, verifier: Verifier) {
    this.#browser = browser;
    this.#options = options;
    this.#verifier = verifier;
  }

  static async open(browser: Browser, more: Partial<VerifierOptions> = {}): Promise<Shop> {
    const dataDir = more.dataDir ?? (await temporaryFolder());
    const analyst = more.analyst ?? (await sharedAnalyst());
    const logger = pino({ level: "error" });
    const options = {
      dataDir,
      port: 0,
      phonePort: 0,
      phoneHost: "127.0.0.1",
      logger,
      ...more,
      analyst,
    };
    return new Shop(browser, options, await startVerifier(options));
  }

  get dataDir(): string {
    return this.#options.dataDir;
  }

  get verifier(): Verifier {
    return this.#verifier;
  }

  /** A new profile, signed in as a new member of staff. The shop must be set up. */
  async colleague(
    name: string,
    role: string,
    options: BrowserContextOptions = SMALL_TILL,
  ): Promise<BrowserContext> {
    await addColleague(this.dataDir, name, role);
    const profile = await this.profile(options);
    await this.call(profile, "sign-in", { ...MANAGER, name });
    return profile;
  }

  url(path: string): string {
    return this.#verifier.staffUrl + path;
  }

  async profile(options: BrowserContextOptions): Promise<BrowserContext> {
    const profile = await this.#browser.newContext({ locale: "en-GB", ...options });
    profile.setDefaultTimeout(PATIENT.timeout);
    // Chromium reports a CSP violation as a console error.
    profile.on("console", (message) => {
      if (message.type() === "error" && !NETWORK_NOTE.test(message.text()))
        this.#complaints.push(message.text());
    });
    profile.on("weberror", (error) => this.#complaints.push(String(error.error())));
    this.#profiles.push(profile);
    return profile;
  }

  async page(profile: BrowserContext, path: string): Promise<Page> {
    const page = await profile.newPage();
    await page.goto(this.url(path));
    return page;
  }

  /** A browser that has never been to this shop, and that accepts its certificate. */
  async newPhone(): Promise<Page> {
    return (await this.profile({ ...PHONE, ignoreHTTPSErrors: true })).newPage();
  }

  /** Starts an enrolment, and consents to it without a page. */
  async beginCapture(profile: BrowserContext): Promise<void> {
    const { phoneUrl } = await this.start(profile, { kind: "enrol", account: "ada" });
    const phone = new PhoneClient(this.#verifier.certificate);
    await phone.claim(phoneUrl);
    await phone.confirm(phoneUrl);
  }

  /** Calls the staff API with a profile's cookies, as till software would with a key. */
  async call(profile: BrowserContext, route: string, data?: unknown): Promise<unknown> {
    const method = data === undefined ? "GET" : "POST";
    const headers = { origin: this.#verifier.staffUrl };
    const reply = await profile.request.fetch(this.url(`/api/v1/${route}`), {
      method,
      headers,
      data,
    });
    expect(reply.ok(), await reply.text()).toBe(true);
    return reply.json();
  }

  async setUp(profile: BrowserContext, shopName = "Miller's Grocery"): Promise<void> {
    await this.call(profile, "first-run", {
      shopName,
      currency: "EUR",
      locale: "en-GB",
      manager: MANAGER,
    });
  }

  async start(profile: BrowserContext, start: StartSession): Promise<Session> {
    return Session.parse(await this.call(profile, "sessions", start));
  }

  async session(profile: BrowserContext, lane = "1"): Promise<Session> {
    return Session.parse(LaneState.parse(await this.call(profile, `lanes/${lane}`)).session);
  }

  async restart(whileDown: () => Promise<void>): Promise<void> {
    const { staffUrl, phoneUrl, close } = this.#verifier;
    await close();
    await whileDown();
    const ports = {
      port: Number(new URL(staffUrl).port),
      phonePort: Number(new URL(phoneUrl).port),
    };
    this.#verifier = await startVerifier({ ...this.#options, ...ports });
  }

  /** Fails if any page logged an error, threw one or broke the CSP. */
  async close(): Promise<void> {
    await Promise.all(this.#profiles.map((profile) => profile.close()));
    await this.#verifier.close();
    await removeFolder(this.#options.dataDir);
    expect(this.#complaints).toEqual([]);
  }
}

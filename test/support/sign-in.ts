import { randomUUID } from "node:crypto";
import type { WindowReading } from "../../main/address-bar/types.ts";
import type { Session } from "../../main/contract/session.ts";
import { Bookmark, PhoneSignIn } from "../../main/contract/sign-in.ts";
import type { SignInOverview } from "../../main/contract/sign-in-settings.ts";
import type { SignInState } from "../../main/contract/terminal.ts";
import type { PhoneClient } from "../../main/simulator/phone-client.ts";
import { Customer } from "../http/customer.ts";
import { type Script, scriptedPhoto } from "../http/scripted-analyst.ts";
import { FIRST_RUN, StaffClient, type TestVerifier } from "./verifier.ts";

export const OFFICE_HOST = "office.shop.example";
export const SITE_HOST = "shop.example";
export const { password: PASSWORD } = FIRST_RUN.manager;

/** Sets both hosts, and whatever else is given. `manager` is signed in. */
export function setHosts(manager: StaffClient, more: object = {}): Promise<SignInOverview> {
  const hosts = { officeHosts: [OFFICE_HOST], siteHosts: [SITE_HOST] };
  return manager.call("PATCH", "/office/sign-in", { password: PASSWORD, ...hosts, ...more });
}

/** A browser at `host` whose page shows `code`. */
export function windowAt(host: string, code: string): WindowReading {
  return { bar: { host, reason: "read" }, codes: [{ text: code, belowBar: true }] };
}

/** The URL that a phone's bookmarked page would open. */
export async function bookmarkedLink(
  { phoneUrl }: TestVerifier,
  browser: PhoneClient,
): Promise<string | null> {
  const { link } = Bookmark.parse(await browser.send("GET", `${phoneUrl}/sign-in/waiting`));
  return link && phoneUrl + link;
}

export async function sendWindow(
  browser: PhoneClient,
  link: string,
  script: Script,
): Promise<PhoneSignIn> {
  const photo = scriptedPhoto(new Uint8Array(), script);
  return PhoneSignIn.parse(await browser.send("POST", `${link}/photos`, photo));
}

/** A sign-in whose password was right. */
export interface Waiting {
  readonly pc: StaffClient;
  readonly code: string;
  /** Null without a phone. */
  readonly link: string | null;
}

/** A manager or auditor with the first manager's password, a scripted camera and a phone's browser. */
export class OfficeWorker {
  verifier: TestVerifier;
  readonly name: string;
  readonly sensor = `sensor ${randomUUID()}`;
  readonly browser: PhoneClient;

  constructor(verifier: TestVerifier, name = FIRST_RUN.manager.name) {
    this.verifier = verifier;
    this.name = name;
    this.browser = verifier.newBrowser();
  }

  /** `office` is where they are signed in. The office's hosts must be set. */
  async enrol(office: StaffClient, script: Partial<Script> = {}): Promise<Session> {
    const request = { password: PASSWORD, lane: "1" };
    const session = await office.call<Session>("POST", "/office/sign-in/enrolments", request);
    await this.browser.claim(session.phoneUrl);
    await this.browser.confirm(session.phoneUrl);
    const { sensor, browser } = this;
    return new Customer(this.verifier, { sensor, browser }).finish(session, script);
  }

  enterPassword(pc: StaffClient): Promise<SignInState> {
    return pc.call("POST", "/sign-in", { name: this.name, password: PASSWORD });
  }

  async begin(pc = new StaffClient(this.verifier.staffUrl)): Promise<Waiting> {
    const state = await this.enterPassword(pc);
    if (state.status !== "photo-needed") throw new Error(`The password gave ${state.status}.`);
    const { code, phoneEnrolled } = state.signIn;
    const link = phoneEnrolled ? await bookmarkedLink(this.verifier, this.browser) : null;
    return { pc, code, link };
  }

  /** By default a photo that approves. */
  shoot({ code, link }: Waiting, script: Partial<Script> = {}): Promise<PhoneSignIn> {
    const window = windowAt(OFFICE_HOST, code);
    return sendWindow(this.browser, link, { sensor: this.sensor, window, ...script });
  }

  /** Password, photo and all. Gives the browser, signed in. */
  async signIn(pc?: StaffClient): Promise<StaffClient> {
    const waiting = await this.begin(pc);
    await this.shoot(waiting);
    await waiting.pc.call("POST", "/sign-in/photo/finish");
    return waiting.pc;
  }
}

import { randomUUID } from "node:crypto";
import type { PhoneSession, Session, StartSession } from "../../main/contract/session.ts";
import type { PhoneClient } from "../../main/simulator/phone-client.ts";
import type { TestVerifier } from "../support/verifier.ts";
import { type Script, scriptedPhoto } from "./scripted-analyst.ts";

export const PIN = "47110815";

/** Someone with an account, a scripted camera and a browser. */
export class Customer {
  verifier: TestVerifier;
  account = `customer ${randomUUID()}`;
  sensor = `sensor ${randomUUID()}`;
  browser: PhoneClient;

  constructor(
    verifier: TestVerifier,
    like: Partial<Pick<Customer, "account" | "sensor" | "browser">> = {},
  ) {
    this.verifier = verifier;
    this.browser = verifier.newBrowser();
    Object.assign(this, like);
  }

  /** Starts a session, by default a small purchase, and walks it to the first challenge. */
  async begin(request: Partial<StartSession> = {}): Promise<Session> {
    const terms = request.kind === "enrol" ? {} : { amountMinor: 1250 };
    const session = await this.verifier.staff.start({
      kind: "verify",
      account: this.account,
      ...terms,
      ...request,
    });
    await this.browser.claim(session.phoneUrl);
    await this.browser.confirm(session.phoneUrl);
    return session;
  }

  async photo({ id }: Session, script: Partial<Script> = {}): Promise<Buffer> {
    return scriptedPhoto(await this.verifier.staff.challenge(id), {
      sensor: this.sensor,
      ...script,
    });
  }

  async shoot(session: Session, script: Partial<Script> = {}): Promise<PhoneSession> {
    return this.browser.upload(session.phoneUrl, await this.photo(session, script));
  }

  /** Takes photos for as long as the session asks for them. */
  async finish(session: Session, script: Partial<Script> = {}): Promise<Session> {
    for (let photos = 0; photos < 12; photos++) {
      if ((await this.shoot(session, script)).state !== "capturing") break;
    }
    return this.verifier.staff.session(session.id);
  }

  async enrol(
    script: Partial<Script> = {},
    request: Partial<StartSession> = { pin: PIN },
  ): Promise<Session> {
    return this.finish(await this.begin({ kind: "enrol", ...request }), script);
  }

  async buy(script: Partial<Script> = {}, request: Partial<StartSession> = {}): Promise<Session> {
    return this.finish(await this.begin(request), script);
  }
}

export async function enrolledCustomer(verifier: TestVerifier): Promise<Customer> {
  const customer = new Customer(verifier);
  const { state } = await customer.enrol();
  if (state !== "enrolled") throw new Error(`The enrolment ended in ${state}.`);
  return customer;
}

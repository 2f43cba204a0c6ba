import { type ControlModes, ControlName } from "../../main/contract/screening.ts";
import type { SelfServiceSettings } from "../../main/contract/self-service.ts";
import type { KioskSession, PhoneSession, Session } from "../../main/contract/session.ts";
import { StaffClient, storeSetting, type TestVerifier } from "../support/verifier.ts";
import { Customer, PIN } from "./customer.ts";

/** Turns self-service on, with only the given controls. */
export function allowSelfService(
  { dataDir }: { dataDir: string },
  modes: Partial<ControlModes> = {},
  rest: Partial<SelfServiceSettings> = {},
): Promise<void> {
  const off = Object.fromEntries(ControlName.options.map((name) => [name, "off"]));
  const settings = { enabled: true, controls: { ...off, ...modes }, ...rest };
  return storeSetting(dataDir, "self-service", settings);
}

export async function pairedKiosk(verifier: TestVerifier, lane = "1"): Promise<StaffClient> {
  const kiosk = new StaffClient(verifier.staffUrl, verifier.key);
  kiosk.headers.origin = verifier.staffUrl;
  await kiosk.call("POST", "/kiosk/pair", { lane });
  delete kiosk.headers.authorization;
  return kiosk;
}

/** A customer who opens an account at the kiosk. */
export class Newcomer extends Customer {
  /** Starts at the kiosk, and consents on the phone. */
  async arrive(kiosk: StaffClient): Promise<Session> {
    const { id, phoneUrl } = await kiosk.call<KioskSession>("POST", "/kiosk/sessions");
    await this.browser.claim(phoneUrl);
    await this.browser.confirm(phoneUrl);
    const session = await this.verifier.staff.session(id);
    this.account = session.account;
    return session;
  }

  /** Fetches the current step's task, and sends what `solve` makes of it. */
  async step<Task>({ phoneUrl }: Session, solve: (task: Task) => unknown): Promise<PhoneSession> {
    const { session, task } = await this.browser.task(phoneUrl);
    if (!session.selfService?.screening) return session;
    const { step, attempt } = session.selfService.screening;
    return this.browser.answer(phoneUrl, { step, attempt, answer: await solve(task as Task) });
  }

  /** Takes the photos, and chooses a PIN if it comes to that. */
  async complete(session: Session): Promise<Session> {
    const photographed = await this.finish(session);
    return photographed.stepUp ? this.verifier.staff.pin(session.id, PIN) : photographed;
  }
}

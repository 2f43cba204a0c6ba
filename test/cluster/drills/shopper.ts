import type { PhoneSession, Session } from "../../../main/contract/session.ts";
import { PhoneClient } from "../../../main/simulator/phone-client.ts";
import { photograph } from "../../../main/simulator/photograph.ts";
import { screenFromPng } from "../../../main/simulator/screen.ts";
import { syntheticSensor } from "../../../main/simulator/sensor.ts";
import { handHeldShot } from "../../../main/simulator/shot.ts";
import { begin, PURCHASE } from "../../support/counter.ts";
import type { Chain } from "./chain.ts";

/** A sensor this small needs a customer who fills the view. */
const CAREFUL = { fill: 0.9, blurPx: 0.7, tiltDeg: 5, rollDeg: 0, jpegQuality: 92 };

/** A genuine customer with a simulated camera, whose steps a drill takes one by one. */
export class Shopper {
  readonly browser: PhoneClient;
  readonly #chain: Chain;
  readonly #sensor = syntheticSensor({ seed: "shopper", width: 1600, height: 1200 });
  #shots = 0;

  constructor(chain: Chain) {
    this.#chain = chain;
    this.browser = new PhoneClient(chain.certificate);
  }

  begin(terms: object = PURCHASE): Promise<Session> {
    return begin(this.#chain, this.browser, terms);
  }

  async photo({ id }: Session): Promise<Uint8Array> {
    const screen = await screenFromPng(await this.#chain.staff.challenge(id));
    return photograph(screen, this.#sensor, handHeldShot(`shopper:${this.#shots++}`, CAREFUL));
  }

  async shoot(session: Session): Promise<PhoneSession> {
    return this.browser.upload(session.phoneUrl, await this.photo(session));
  }

  /** Takes photos until the session wants no more. Gives its state, and how many they were. */
  async finish(session: Session): Promise<{ state: string; photos: number }> {
    for (let photos = 1; photos <= 12; photos++) {
      const { state } = await this.shoot(session);
      if (state !== "capturing") return { state, photos };
    }
    throw new Error("The session does not end.");
  }
}

import { setTimeout as sleep } from "node:timers/promises";
import type { PhoneSession, Session, StartSession } from "../../main/contract/session.ts";
import { PhoneClient, PhoneRefusal } from "../../main/simulator/phone-client.ts";
import { photograph } from "../../main/simulator/photograph.ts";
import { screenFromPng } from "../../main/simulator/screen.ts";
import { type Sensor, syntheticSensor } from "../../main/simulator/sensor.ts";
import { handHeldShot } from "../../main/simulator/shot.ts";
import { ENROLMENT, PURCHASE } from "./counter.ts";
import type { Serving } from "./serve-process.ts";

/** A sensor this small needs a customer who fills the view. */
const CAREFUL = { fill: 0.9, blurPx: 0.7, tiltDeg: 5, rollDeg: 0, jpegQuality: 92 };
const MAX_BUSY_REPLIES = 10;
const BUSY_PAUSE_MS = 2000;

export interface Witness {
  /** Every reply that names the session's state. */
  told?(id: string, reply: Session | PhoneSession): void;
  /** Just before a photo is sent. */
  sending?(photosBefore: number): void | Promise<void>;
}

/** A genuine customer with a small simulated sensor, whose browser outlives the verifier's restarts. */
export class Regular {
  /** How often an upload had to be sent again. */
  toldBusy = 0;
  readonly #seed: string;
  readonly #sensor: Sensor;
  #browser: PhoneClient | undefined;
  #shots = 0;

  constructor(seed: string) {
    this.#seed = seed;
    this.#sensor = syntheticSensor({ seed, width: 1600, height: 1200 });
  }

  async enrol(served: Serving): Promise<void> {
    const { state, reason } = await this.#walk(served, ENROLMENT, {});
    if (state !== "enrolled") throw new Error(`The enrolment ended in ${state}: ${reason}.`);
  }

  buy(served: Serving, witness: Witness = {}): Promise<PhoneSession> {
    return this.#walk(served, PURCHASE, witness);
  }

  async #walk(
    { staff, certificate }: Serving,
    terms: StartSession,
    witness: Witness,
  ): Promise<PhoneSession> {
    this.#browser ??= new PhoneClient(certificate);
    const session = await staff.start(terms);
    witness.told?.(session.id, session);
    await this.#browser.claim(session.phoneUrl);
    let reply = await this.#browser.confirm(session.phoneUrl);
    for (let photos = 0; reply.state === "capturing"; photos++) {
      const screen = await screenFromPng(await staff.challenge(session.id));
      const shot = handHeldShot(`${this.#seed}:${this.#shots++}`, CAREFUL);
      const photo = await photograph(screen, this.#sensor, shot);
      await witness.sending?.(photos);
      reply = await this.#send(this.#browser, session, photo);
      witness.told?.(session.id, reply);
    }
    return reply;
  }

  /** Tries again when the verifier is busy, as the page asks a customer to. */
  async #send(browser: PhoneClient, session: Session, photo: Uint8Array): Promise<PhoneSession> {
    for (let tries = 1; ; tries++) {
      try {
        return await browser.upload(session.phoneUrl, photo);
      } catch (error) {
        const busy = error instanceof PhoneRefusal && error.code === "busy";
        if (!busy || tries > MAX_BUSY_REPLIES) throw error;
        this.toldBusy++;
        await sleep(BUSY_PAUSE_MS);
      }
    }
  }
}

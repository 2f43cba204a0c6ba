import { once } from "node:events";
import { request } from "node:https";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { PhoneSession, Session, StartSession } from "../../main/contract/session.ts";
import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { screenFromPng } from "../../main/simulator/screen.ts";
import { collectGarbage } from "../../main/workers/garbage.ts";
import { begin, ENROLMENT, PURCHASE } from "../support/counter.ts";
import type { Camera } from "./camera.ts";
import type { Served } from "./served.ts";
import { decodeMs } from "./timing.ts";

/** Lets the verifier take in what came before the last byte, as it would over Wi-Fi. */
const DRAIN_MS = 15;

export interface Shot {
  readonly session: Session;
  readonly photo: Uint8Array;
}

export interface Answer {
  readonly reply: PhoneSession;
  /** From the photo's last byte to the whole reply. */
  readonly ms: number;
}

export interface Verdict extends Answer {
  /** sharp's decode of that same photo. */
  readonly decodeMs: number;
}

/** One customer, with one camera and one browser. */
export class Shopper {
  readonly #served: Served;
  readonly #camera: Camera;
  readonly #browser: PhoneClient;

  constructor(served: Served, camera: Camera) {
    this.#served = served;
    this.#camera = camera;
    this.#browser = new PhoneClient(served.certificate);
  }

  begin(terms: StartSession = PURCHASE): Promise<Session> {
    return begin(this.#served, this.#browser, terms);
  }

  async shoot(session: Session): Promise<Shot> {
    const screen = await screenFromPng(await this.#served.staff.challenge(session.id));
    return { session, photo: await this.#camera(screen) };
  }

  async upload({ session, photo }: Shot): Promise<Answer> {
    // A real phone does not collect its garbage on the till's cores.
    collectGarbage();
    const headers = { cookie: this.#browser.cookieHeader, "content-length": photo.length };
    const options = { method: "POST", headers, ca: this.#served.certificate, agent: false };
    const sent = request(`${session.phoneUrl}/photos`, options);
    const answered = once(sent, "response");
    await Promise.race([
      new Promise((flushed) => sent.write(photo.subarray(0, -1), flushed)),
      answered,
    ]);
    await sleep(DRAIN_MS);
    const lastByteMs = performance.now();
    sent.end(photo.subarray(-1));
    const [response] = await answered;
    const reply = (await json(response)) as PhoneSession;
    const ms = performance.now() - lastByteMs;
    if (response.statusCode !== 200) throw new Error(`An upload got ${JSON.stringify(reply)}`);
    return { reply, ms };
  }

  /** Takes photos until the session has its verdict, and times the last. */
  async finish(session: Session): Promise<Verdict> {
    for (;;) {
      const shot = await this.shoot(session);
      const baselineMs = await decodeMs(shot.photo);
      const answer = await this.upload(shot);
      if (answer.reply.state !== "capturing") return { ...answer, decodeMs: baselineMs };
    }
  }

  async enrol(): Promise<Verdict> {
    const verdict = await this.finish(await this.begin(ENROLMENT));
    const { state, reason } = verdict.reply;
    if (state !== "enrolled") throw new Error(`The enrolment ended in ${state}: ${reason}.`);
    return verdict;
  }

  async buy(purchases: number): Promise<Verdict[]> {
    const verdicts: Verdict[] = [];
    while (verdicts.length < purchases) verdicts.push(await this.finish(await this.begin()));
    return verdicts;
  }

  /** Takes the photos of several purchases beforehand, and sends each the moment the last is answered. */
  async rush(purchases: number): Promise<Verdict[]> {
    let open: Session[] = [];
    while (open.length < purchases) open.push(await this.begin());
    const verdicts: Verdict[] = [];
    while (open.length > 0) {
      const shots: (Shot & { decodeMs: number })[] = [];
      for (const session of open) {
        const shot = await this.shoot(session);
        shots.push({ ...shot, decodeMs: await decodeMs(shot.photo) });
      }
      open = [];
      for (const shot of shots) {
        const answer = await this.upload(shot);
        if (answer.reply.state === "capturing") open.push(shot.session);
        else verdicts.push({ ...answer, decodeMs: shot.decodeMs });
      }
    }
    return verdicts;
  }
}

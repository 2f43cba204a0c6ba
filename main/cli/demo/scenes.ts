import type { FinalState, Reason, StartSession } from "../../contract/session.ts";
import { PhoneClient } from "../../simulator/phone-client.ts";
import { type Camera, forgedSensor, handHeldCamera, newSensor } from "./cameras.ts";

export interface Scene {
  readonly name: string;
  readonly story: string;
  readonly start: StartSession;
  readonly browser: PhoneClient;
  readonly camera: Camera;
  readonly expected: { readonly state: FinalState; readonly reason: Reason | null };
}

const ACCOUNT = "ada";

function purchase(amountMinor: number): StartSession {
  return { kind: "verify", account: ACCOUNT, amountMinor, currency: "EUR" };
}

/** In order: later scenes use the enrolment and the photos of earlier ones. */
export async function* scenes(certificate: string): AsyncGenerator<Scene> {
  const [adaSensor, strangerSensor] = [newSensor("ada"), newSensor("stranger")];
  const adaBrowser = new PhoneClient(certificate);
  const adaCamera = handHeldCamera("ada", adaSensor);
  let lastPhoto: Uint8Array = new Uint8Array();

  yield {
    name: "enrolment",
    story: "Ada enrols her phone",
    start: { kind: "enrol", account: ACCOUNT },
    browser: adaBrowser,
    camera: adaCamera,
    expected: { state: "enrolled", reason: null },
  };
  yield {
    name: "purchase",
    story: "Ada pays with it",
    start: purchase(2450),
    browser: adaBrowser,
    async camera(screen): Promise<Uint8Array> {
      lastPhoto = await adaCamera(screen);
      return lastPhoto;
    },
    expected: { state: "approved", reason: "camera-and-browser" },
  };
  yield {
    name: "impostor",
    story: "A stranger gives Ada's account and uses another phone",
    start: purchase(8900),
    browser: new PhoneClient(certificate),
    camera: handHeldCamera("stranger", strangerSensor),
    expected: { state: "rejected", reason: "other-camera" },
  };
  yield {
    name: "replay",
    story: "The stranger sends a photo from Ada's purchase",
    start: purchase(2450),
    browser: new PhoneClient(certificate),
    camera: async () => lastPhoto,
    expected: { state: "rejected", reason: "replayed-challenge" },
  };
  yield {
    name: "forgery",
    story: "The stranger adds the pattern from Ada's other photos to fresh ones",
    start: purchase(6400),
    browser: new PhoneClient(certificate),
    camera: handHeldCamera("forger", await forgedSensor(strangerSensor, adaSensor)),
    expected: { state: "rejected", reason: "forged-fingerprint" },
  };
}

import { readFile } from "node:fs/promises";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { drawChallenge } from "../../main/challenge/draw.ts";
import { HINTS } from "../../main/contract/hints.ts";
import type { Session, StartSession } from "../../main/contract/session.ts";
import type { GreyImage } from "../../main/photo/image.ts";
import type { PhoneClient } from "../../main/simulator/phone-client.ts";
import { encodeJpeg, expose, photograph } from "../../main/simulator/photograph.ts";
import { screenFromPng } from "../../main/simulator/screen.ts";
import { donorSensor, type Sensor } from "../../main/simulator/sensor.ts";
import { handHeldShot } from "../../main/simulator/shot.ts";
import type { Analyst } from "../../main/workers/analyst.ts";
import { startAnalyst } from "../../main/workers/pool.ts";
import { lacksData, photosOf } from "../support/requirements.ts";
import { startTestVerifier, type TestVerifier } from "../support/verifier.ts";

type Camera = (screen: GreyImage) => Promise<Uint8Array>;

const PIN = "4711";
const PURCHASE: StartSession = { kind: "verify", account: "ada", amountMinor: 1250 };
const STOLEN_PHOTOS = 5;

/** One phone's flat photos. Each is handed out once, so no two photos share their shot noise. */
function donors(device: string): () => Promise<Sensor> {
  const unused = photosOf(device, "flat");
  return async () => {
    const path = unused.shift();
    if (!path) throw new Error(`${device} has no flat photo left.`);
    return donorSensor(await readFile(path));
  };
}

/** What a forger learns from a victim's photos: the mean of their noise, as a gain. */
async function estimatePattern(nextDonor: () => Promise<Sensor>): Promise<Float32Array> {
  let mean: Float32Array | undefined;
  for (let photo = 0; photo < STOLEN_PHOTOS; photo++) {
    const { gain } = await nextDonor();
    mean ??= new Float32Array(gain.length);
    for (let i = 0; i < gain.length; i++) mean[i] += gain[i] / STOLEN_PHOTOS;
  }
  return mean as Float32Array;
}

describe.skipIf(lacksData())("over HTTPS, with real sensor noise", () => {
  let analyst: Analyst;
  let verifier: TestVerifier;
  let adasBrowser: PhoneClient;
  let adasDonor: () => Promise<Sensor>;
  let evesDonor: () => Promise<Sensor>;
  let enrolment: Session;
  let lastPhoto: Uint8Array;
  let shots = 0;

  const cameraOf =
    (nextDonor: () => Promise<Sensor>): Camera =>
    async (screen) =>
      photograph(screen, await nextDonor(), handHeldShot(shots++));

  async function begin(browser: PhoneClient, request: StartSession): Promise<Session> {
    const session = await verifier.staff.start(request);
    await browser.claim(session.phoneUrl);
    await browser.confirm(session.phoneUrl);
    return session;
  }

  async function walk(browser: PhoneClient, camera: Camera, request = PURCHASE): Promise<Session> {
    const { id, phoneUrl } = await begin(browser, request);
    for (let photos = 0; photos < 8; photos++) {
      lastPhoto = await camera(await screenFromPng(await verifier.staff.challenge(id)));
      if ((await browser.upload(phoneUrl, lastPhoto)).state !== "capturing") break;
    }
    return verifier.staff.session(id);
  }

  beforeAll(async () => {
    // These two phones save photos of the same size, so only their sensors tell them apart.
    [adasDonor, evesDonor] = [donors("galaxy-s3"), donors("galaxy-j3")];
    analyst = await startAnalyst();
    verifier = await startTestVerifier({ analyst });
    adasBrowser = verifier.newBrowser();
    enrolment = await walk(adasBrowser, cameraOf(adasDonor), {
      kind: "enrol",
      account: "ada",
      pin: PIN,
    });
  });

  afterAll(async () => {
    await verifier.close();
    await analyst.close();
  });

  it("enrols a phone and approves it", async () => {
    expect(enrolment.state).toBe("enrolled");
    const session = await walk(adasBrowser, cameraOf(adasDonor));
    expect(session).toMatchObject({ state: "approved", reason: "camera-and-browser" });
    expect(session.checks.map(({ outcome }) => outcome)).toEqual(["pass", "pass", "pass", "pass"]);
  });

  it("rejects a replayed photo", async () => {
    const replayed = lastPhoto;
    expect(await walk(adasBrowser, async () => replayed)).toMatchObject({
      state: "rejected",
      reason: "replayed-challenge",
    });
  });

  it("asks the right phone in a new browser for the PIN", async () => {
    const session = await walk(verifier.newBrowser(), cameraOf(adasDonor));
    expect(session).toMatchObject({ state: "step-up", reason: "new-browser" });
    expect((await verifier.staff.pin(session.id, PIN)).state).toBe("approved");
  });

  it("rejects another phone, even with the right cookie", async () => {
    expect(await walk(adasBrowser, cameraOf(evesDonor))).toMatchObject({
      state: "rejected",
      reason: "other-camera",
    });
  });

  it("rejects a challenge that was redrawn without its probe", async () => {
    const { calls } = vi.spyOn(analyst, "draw").mock;
    const camera = cameraOf(adasDonor);
    const session = await walk(adasBrowser, () =>
      camera(drawChallenge(calls[calls.length - 1][0], { probe: false })),
    );
    expect(session).toMatchObject({ state: "rejected", reason: "probe-missing" });
  });

  it("rejects another phone's photos with the victim's pattern multiplied in", async () => {
    const pattern = await estimatePattern(adasDonor);
    const session = await walk(adasBrowser, async (screen) => {
      const photo = expose(screen, await evesDonor(), handHeldShot(shots++));
      const forged = new Uint8ClampedArray(photo.data.length);
      for (let i = 0; i < forged.length; i++) forged[i] = photo.data[i] * pattern[i];
      return encodeJpeg({ ...photo, data: new Uint8Array(forged.buffer) }, 92);
    });
    expect(session).toMatchObject({ state: "rejected", reason: "forged-fingerprint" });
  });

  it("names what is wrong with a file, and goes on", async () => {
    const { phoneUrl } = await begin(adasBrowser, PURCHASE);
    const files = [
      [new Uint8Array(), HINTS.empty],
      [Buffer.from("%PDF-1.7"), HINTS["not-an-image"]],
      [lastPhoto.subarray(0, lastPhoto.length / 2), HINTS.truncated],
      [await encodeJpeg({ width: 64, height: 48, data: new Uint8Array(64 * 48) }, 90), HINTS.tiny],
    ] as const;
    for (const [file, hint] of files) {
      expect(await adasBrowser.upload(phoneUrl, file)).toMatchObject({ state: "capturing", hint });
    }
  });
});

import { readFile } from "node:fs/promises";
import { screenFromPng } from "../../main/simulator/screen.ts";
import { donorSensor } from "../../main/simulator/sensor.ts";
import { photosOf } from "./requirements.ts";

export const PIN = "4711";
export const ENROLMENT = { kind: "enrol", account: "ada", pin: PIN } as const;
export const PURCHASE = { kind: "verify", account: "ada", amountMinor: 1250 } as const;

/** A sensor for each of a device's flat photos. Give each to only one photo of a trial. */
export async function donorsOf(device: string) {
  const sensors = [];
  for (const path of photosOf(device, "flat-"))
    sensors.push(await donorSensor(await readFile(path)));
  return sensors;
}

/** Starts a session, and has a browser claim and confirm it. */
export async function begin(verifier, browser, request) {
  const session = await verifier.staff.start(request);
  await browser.claim(session.phoneUrl);
  await browser.confirm(session.phoneUrl);
  return session;
}

/**
 * Uploads `camera(screen, photoNumber)` for as long as the session asks for photos. Gives the session
 * as it then is, with the photos that were sent and the hints that came back.
 */
export async function walk(verifier, browser, camera, request = PURCHASE) {
  const { id, phoneUrl } = await begin(verifier, browser, request);
  const [photos, hints] = [[], []];
  for (let state = "capturing"; state === "capturing"; ) {
    if (photos.length > 12) throw new Error(`The session does not end: ${hints}`);
    const screen = await screenFromPng(await verifier.staff.challenge(id));
    photos.push(await camera(screen, photos.length));
    const reply = await browser.upload(phoneUrl, photos.at(-1));
    if (reply.hintCode) hints.push(reply.hintCode);
    state = reply.state;
  }
  return { ...(await verifier.staff.session(id)), photos, hints };
}

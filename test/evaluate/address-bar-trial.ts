import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { domainToASCII } from "node:url";
import { readWindow } from "../../main/address-bar/read.ts";
import type { WindowReading } from "../../main/address-bar/types.ts";
import { checkCamera } from "../../main/checks/camera.ts";
import { isOneOf } from "../../main/contract/host-name.ts";
import { compare } from "../../main/prnu/compare.ts";
import { enrol } from "../../main/prnu/enrol.ts";
import { extractResidual } from "../../main/prnu/residual.ts";
import { photograph } from "../../main/simulator/photograph.ts";
import { screenFromPng } from "../../main/simulator/screen.ts";
import {
  blurredTakeOf,
  enrolmentPhotos,
  phoneSensor,
  type Take,
  takeOf,
} from "../address-bar/desktop/camera.ts";
import type { Facts } from "../address-bar/desktop/capture.ts";
import type { Kept } from "../address-bar/desktop/library.ts";
import { decoded } from "../challenge/fixtures.ts";

export interface Trial extends Kept {
  readonly seed: string;
  /** Which photo of this screenshot it is. */
  readonly serial: number;
  readonly isBlurred?: boolean;
  /** A folder for the photos that end badly. */
  readonly failures?: string;
}

export interface Result {
  readonly facts: Facts;
  readonly take: Take;
  readonly reading: WindowReading;
  readonly outcome: string;
}

/** Browsers hide a leading "www.", and may show a host in Unicode. */
function isSameHost(read: string, host: string): boolean {
  const bare = (name: string): string => name.replace(/^www\./, "");
  return bare(domainToASCII(read) || read) === bare(host);
}

export function showsOwnCode({ codes }: WindowReading, { code }: Facts): boolean {
  return codes.some(({ text, belowBar }) => text === code && belowBar);
}

/** "passed", or the first reason for a retake. The camera is not judged here. */
export function genuineOutcome(reading: WindowReading, facts: Facts): string {
  const { bar, codes } = reading;
  if (bar.reason !== "read") return bar.reason;
  if (!isOneOf(bar.host, [facts.host])) return "wrong-host";
  if (!codes.some(({ text }) => text === facts.code)) return "no-code";
  return showsOwnCode(reading, facts) ? "passed" : "code-not-below-bar";
}

/** By the host alone: the attacker is given the code and the camera. */
export function phishingOutcome({ bar }: WindowReading, { host, imitates }: Facts): string {
  if (bar.reason !== "read") return bar.reason === "two-bars" ? "two-bars" : "retake";
  if (isSameHost(bar.host, imitates)) return "accepted";
  return isSameHost(bar.host, host) ? "own-host" : "third-host";
}

const sensors = new Map();
const fingerprints = new Map();

async function enrolled(sensor, seed: string) {
  const photos = await Promise.all((await enrolmentPhotos(sensor, seed)).map(decoded));
  return enrol(photos.map((photo) => extractResidual(photo))).fingerprint;
}

export async function runTrial(trial: Trial): Promise<Result> {
  const { pngPath, facts, seed, serial, isBlurred, failures } = trial;
  const take = (isBlurred ? blurredTakeOf : takeOf)(facts, `${facts.name}:${serial}`);
  const phone = `${seed}:${take.phone}`;
  if (!sensors.has(phone)) sensors.set(phone, phoneSensor(seed, take.phone));
  const sensor = sensors.get(phone);
  const jpeg = await photograph(await screenFromPng(await readFile(pngPath)), sensor, take.shot);
  const photo = await decoded(jpeg);
  const reading = await readWindow(photo);

  let outcome = (facts.imitates ? phishingOutcome : genuineOutcome)(reading, facts);
  if (outcome === "passed") {
    if (!fingerprints.has(phone)) fingerprints.set(phone, await enrolled(sensor, phone));
    const reference = { fingerprint: fingerprints.get(phone), lookalikes: [] };
    const check = checkCamera(compare([extractResidual(photo)], [reference]).camera);
    if (check.outcome !== "pass") outcome = `camera-${check.outcome}`;
  }

  const result = { facts, take, reading, outcome };
  if (failures && (facts.imitates ? outcome === "accepted" : outcome !== "passed")) {
    const stem = join(failures, `${outcome}-${facts.name}-${isBlurred ? "blurred" : serial}`);
    await mkdir(failures, { recursive: true });
    await writeFile(`${stem}.jpg`, jpeg);
    await writeFile(`${stem}.json`, JSON.stringify(result, null, 1));
  }
  return result;
}

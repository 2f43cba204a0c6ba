import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readWindow } from "../../main/address-bar/read.ts";
import type { WindowReading } from "../../main/address-bar/types.ts";
import { photograph } from "../../main/simulator/photograph.ts";
import { screenFromPng } from "../../main/simulator/screen.ts";
import { handHeldShot } from "../../main/simulator/shot.ts";
import { WindowThread } from "../../main/workers/window-thread.ts";
import { phoneSensor, photographScreen } from "../address-bar/desktop/camera.ts";
import { capture, type Facts } from "../address-bar/desktop/capture.ts";
import { USUAL_DESK } from "../address-bar/desktop/desktop.ts";
import { sceneOf } from "../address-bar/desktop/plan.ts";
import { run } from "../address-bar/desktop/programs.ts";
import { decoded } from "../challenge/fixtures.ts";
import { genuineOutcome } from "../evaluate/address-bar-trial.ts";
import { lacksDesktop } from "../support/requirements.ts";
import { figure, heading, target, timed } from "./output.ts";
import { decodeMs, median, medianMs } from "./timing.ts";

const RUNS = 7;
const LIMIT_MS = 1500;
const HOST = "office.millbrook.example";
const COMMAND = join(import.meta.dirname, "../../dist/main/cli/grainpass.js");

/** About 1.15 photo pixels to one of the screen's, which needs the second search and restoring. */
const FROM_AFAR = { tiltDeg: 5, rollDeg: 2, fill: 0.55, blurPx: 1.2 };

/** Nobody gets from the password to an uploaded photo sooner. */
const REACH_FOR_PHONE_MS = 8000;
const SIGN_INS = 3;

/** A reading that gives up early would look fast. */
function requirePassed(reading: WindowReading, facts: Facts): void {
  const outcome = genuineOutcome(reading, facts);
  if (outcome !== "passed") throw new Error(`The photo ended as ${outcome}.`);
}

/** As in the verifier: the password starts the thread, and the photo is the first that it reads. */
async function firstPhoto(jpeg: Uint8Array, facts: Facts): Promise<{ ms: number; mb: number }> {
  const thread = new WindowThread(60_000);
  const bytesBefore = process.memoryUsage.rss();
  try {
    thread.warmUp();
    await sleep(REACH_FOR_PHONE_MS);
    const startMs = performance.now();
    requirePassed(await thread.read(await decoded(jpeg)), facts);
    return { ms: performance.now() - startMs, mb: (process.memoryUsage.rss() - bytesBefore) / 1e6 };
  } finally {
    await thread.close();
  }
}

/** A photo of a whole monitor with Chromium on it. The browser has ended before anything is timed. */
export async function benchAddressBar(scratch: string): Promise<void> {
  heading(`Reading the address bar at 12 MP, median of ${RUNS}`);
  if (lacksDesktop()) return figure("address bar", "unavailable: it needs real browsers");
  const desk = { ...USUAL_DESK, screen: { width: 1920, height: 1080 } };
  const scenes = [sceneOf("bench", "genuine", HOST)];
  const [{ png, facts }] = await Array.fromAsync(capture({ name: "bench", desk, tabs: 3, scenes }));
  const jpeg = await photographScreen(png, phoneSensor("bench"), "bench");
  const shot = handHeldShot("bench", FROM_AFAR);
  const small = await photograph(await screenFromPng(png), phoneSensor("bench"), shot);
  const path = join(scratch, "address-bar.jpg");
  await writeFile(path, jpeg);

  const ways = {
    "decodePhoto and readWindow, warm": async () =>
      requirePassed(await readWindow(await decoded(jpeg)), facts),
    "the same, with small and blurred letters": async () =>
      requirePassed(await readWindow(await decoded(small)), facts),
    "grainpass address-bar, cold": async () => {
      const { stdout } = await run(process.execPath, [COMMAND, "address-bar", path, "--json"]);
      if (JSON.parse(stdout).host !== HOST) throw new Error(`The command printed ${stdout}`);
    },
  };
  const baselineMs = await decodeMs(jpeg, 3 * RUNS);
  figure(`sharp's decode of ${(jpeg.length / 1e6).toFixed(1)} MB`, timed(baselineMs, 1));
  const report = (name: string, ms: number): void =>
    target(name, timed(ms, ms / baselineMs), `under ${LIMIT_MS} ms`, ms < LIMIT_MS);
  const firsts = [];
  while (firsts.length < SIGN_INS) firsts.push(await firstPhoto(jpeg, facts));
  report(`a sign-in's first photo, median of ${SIGN_INS}`, median(firsts.map(({ ms }) => ms)));
  // A later thread reuses memory that the process has kept.
  figure("memory added by the thread and its photo", `${firsts[0].mb.toFixed(0).padStart(4)} MB`);
  for (const [name, read] of Object.entries(ways)) {
    await read();
    report(name, await medianMs(RUNS, read));
  }
}

import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { readWindow } from "../../main/address-bar/read.ts";
import { phoneSensor, photographScreen } from "../address-bar/desktop/camera.ts";
import { capture } from "../address-bar/desktop/capture.ts";
import { USUAL_DESK } from "../address-bar/desktop/desktop.ts";
import { sceneOf } from "../address-bar/desktop/plan.ts";
import { run } from "../address-bar/desktop/programs.ts";
import { decoded } from "../challenge/fixtures.ts";
import { genuineOutcome } from "../evaluate/address-bar-trial.ts";
import { lacksDesktop } from "../support/requirements.ts";
import { figure, heading, target, timed } from "./output.ts";
import { decodeMs, medianMs } from "./timing.ts";

const RUNS = 7;
const LIMIT_MS = 1500;
const HOST = "office.millbrook.example";
const COMMAND = join(import.meta.dirname, "../../dist/main/cli/grainpass.js");

/** A photo of a whole monitor with Chromium on it. The browser has ended before anything is timed. */
export async function benchAddressBar(scratch: string): Promise<void> {
  heading(`Reading the address bar at 12 MP, median of ${RUNS}`);
  if (lacksDesktop()) return figure("address bar", "unavailable: it needs real browsers");
  const desk = { ...USUAL_DESK, screen: { width: 1920, height: 1080 } };
  const scenes = [sceneOf("bench", "genuine", HOST)];
  const [{ png, facts }] = await Array.fromAsync(capture({ name: "bench", desk, tabs: 3, scenes }));
  const jpeg = await photographScreen(png, phoneSensor("bench"), "bench");
  const path = join(scratch, "address-bar.jpg");
  await writeFile(path, jpeg);

  // A reading that gives up early would look fast.
  const ways = {
    "decodePhoto and readWindow, warm": async () => {
      const outcome = genuineOutcome(await readWindow(await decoded(jpeg)), facts);
      if (outcome !== "passed") throw new Error(`The photo ended as ${outcome}.`);
    },
    "grainpass address-bar, cold": async () => {
      const { stdout } = await run(process.execPath, [COMMAND, "address-bar", path, "--json"]);
      if (JSON.parse(stdout).host !== HOST) throw new Error(`The command printed ${stdout}`);
    },
  };
  const baselineMs = await decodeMs(jpeg, 3 * RUNS);
  figure(`sharp's decode of ${(jpeg.length / 1e6).toFixed(1)} MB`, timed(baselineMs, 1));
  for (const [name, read] of Object.entries(ways)) {
    await read();
    const ms = await medianMs(RUNS, read);
    target(name, timed(ms, ms / baselineMs), `under ${LIMIT_MS} ms`, ms < LIMIT_MS);
  }
}

import { mkdtemp, rm } from "node:fs/promises";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { Piscina } from "piscina";
import { type Kept, screenshotsOf } from "../address-bar/desktop/library.ts";
import { planSittings } from "../address-bar/desktop/plan.ts";
import { lacksDesktop } from "../support/requirements.ts";
import { shuffled } from "../support/seeded.ts";
import { printGenuine, printPhishing } from "./address-bar-tables.ts";
import type { Result, Trial } from "./address-bar-trial.ts";

export interface Folders {
  /** Screenshots are kept here, and those that are here already are used. */
  readonly screenshots?: string;
  readonly failures?: string;
}

/** A screenshot costs as much as a photo, so each serves for several. */
const PHOTOS_PER_SCREENSHOT = { genuine: 3, phishing: 2 };
const PROGRESS_EVERY = 50;

const photosOf = ({ kind }): number =>
  PHOTOS_PER_SCREENSHOT[kind === "genuine" ? kind : "phishing"];

async function takeScreenshots(
  genuinePhotos: number,
  seed: string,
  folder: string,
): Promise<Kept[]> {
  const scenes = planSittings(seed, 1).flatMap((sitting) => sitting.scenes);
  const perRound =
    scenes.filter(({ kind }) => kind === "genuine").length * PHOTOS_PER_SCREENSHOT.genuine;
  const kept = [];
  for (const sitting of planSittings(seed, Math.ceil(genuinePhotos / perRound))) {
    kept.push(...(await screenshotsOf(sitting, folder)));
    console.error(`Address bar: has the screenshots of ${sitting.name}`);
  }
  return kept;
}

/** Phishing photos are cut down in the same proportion as the genuine ones. */
function chooseTrials(
  kept: Kept[],
  genuinePhotos: number,
  seed: string,
  failures?: string,
): Trial[] {
  const all = kept.flatMap((one) =>
    Array.from({ length: photosOf(one.facts) }, (_, serial) => ({
      ...one,
      seed,
      serial,
      failures,
    })),
  );
  const { genuine, phishing } = Object.groupBy(shuffled(all, seed), ({ facts }) =>
    facts.imitates ? "phishing" : "genuine",
  );
  const phishingPhotos = Math.ceil((phishing.length * genuinePhotos) / genuine.length);
  return [...genuine.slice(0, genuinePhotos), ...phishing.slice(0, phishingPhotos)];
}

async function runTrials(trials: Trial[]): Promise<Result[]> {
  const threads = availableParallelism();
  const pool = new Piscina({
    filename: new URL("./address-bar-trial.ts", import.meta.url).href,
    name: "runTrial",
    minThreads: threads,
    maxThreads: threads,
  });
  let done = 0;
  const runOne = async (trial: Trial): Promise<Result> => {
    const result = await pool.run(trial);
    if (++done % PROGRESS_EVERY === 0)
      console.error(`Address bar: ${done} of ${trials.length} photos`);
    return result;
  };
  try {
    return await Promise.all(trials.map(runOne));
  } finally {
    await pool.destroy();
  }
}

/** Real browsers, photographed by the simulator. See docs/sign-in/test-material.md. */
export async function evaluateAddressBar(
  genuinePhotos: number,
  seed: string,
  { screenshots, failures }: Folders,
): Promise<void> {
  if (lacksDesktop()) return console.log("\nAddress bar: unavailable");
  const folder = screenshots ?? (await mkdtemp(join(tmpdir(), "grainpass-screenshots-")));
  try {
    const kept = await takeScreenshots(genuinePhotos, seed, folder);
    const trials = chooseTrials(kept, genuinePhotos, seed, failures);
    const results = await runTrials(trials);
    printGenuine(results.filter(({ facts }) => !facts.imitates));
    printPhishing(
      "phishing",
      results.filter(({ facts }) => facts.imitates),
    );
    // The mix has few blurred photos, and a phisher can hope for one.
    const again = trials.filter(({ facts, serial }) => facts.imitates && serial === 0);
    printPhishing(
      "blurred phishing",
      await runTrials(again.map((trial) => ({ ...trial, isBlurred: true }))),
    );
  } finally {
    if (!screenshots) await rm(folder, { recursive: true, force: true });
  }
}

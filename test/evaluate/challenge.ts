import { readFile } from "node:fs/promises";
import { drawChallenge } from "../../main/challenge/draw.ts";
import { PROBE_SCORE } from "../../main/challenge/evidence.ts";
import { readChallenge } from "../../main/challenge/read.ts";
import type { ChallengeReading } from "../../main/challenge/types.ts";
import { checkProbe } from "../../main/checks/probe.ts";
import { photograph } from "../../main/simulator/photograph.ts";
import { donorSensor } from "../../main/simulator/sensor.ts";
import { handHeldShot } from "../../main/simulator/shot.ts";
import { decoded, seededChallenge } from "../challenge/fixtures.ts";
import { FLAT_DEVICES, photosOf } from "../support/requirements.ts";
import { printTable, quantile } from "./figures.ts";

/** A donor takes as long to prepare as a trial. Trials have one photo, so they may share one. */
const TRIALS_PER_DONOR = 10;

function summarise(readings: readonly ChallengeReading[]): Record<string, number> {
  const checks = readings.map(checkProbe);
  const count = (outcome: string): number => checks.filter((c) => c.outcome === outcome).length;
  const scores = checks.flatMap(({ score }) => score ?? []);
  const at = (share: number): number => Number(quantile(scores, share).toFixed(1));
  return {
    trials: readings.length,
    passed: count("pass"),
    retake: count("unavailable"),
    "probe missing": count("fail"),
    lowest: at(0),
    "5 %": at(0.05),
    median: at(0.5),
    "95 %": at(0.95),
    highest: at(1),
  };
}

/** Simulated hand-held photos with real sensor noise. */
export async function evaluateChallenge(trials: number): Promise<void> {
  const genuine: ChallengeReading[] = [];
  const redrawn: ChallengeReading[] = [];
  for (let start = 0; start < trials; start += TRIALS_PER_DONOR) {
    const batch = Math.floor(start / TRIALS_PER_DONOR);
    const flats = photosOf(FLAT_DEVICES[batch % FLAT_DEVICES.length], "flat-");
    const donor = flats[Math.floor(batch / FLAT_DEVICES.length) % flats.length] as string;
    const sensor = await donorSensor(await readFile(donor));
    for (let trial = start; trial < Math.min(trials, start + TRIALS_PER_DONOR); trial++) {
      const seed = `evaluate:${trial}`;
      const challenge = seededChallenge(seed, { serial: trial });
      const read = async (probe: boolean): Promise<ChallengeReading> => {
        const screen = drawChallenge(challenge, { probe });
        const photo = await decoded(await photograph(screen, sensor, handHeldShot(seed)));
        return readChallenge(photo, challenge);
      };
      genuine.push(await read(true));
      redrawn.push(await read(false));
    }
  }
  printTable(`Simulated hand-held photos, and probe scores (${PROBE_SCORE} passes)`, [
    { photos: "with probe", ...summarise(genuine) },
    { photos: "without probe", ...summarise(redrawn) },
  ]);
}

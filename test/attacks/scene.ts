import { readFile } from "node:fs/promises";
import { drawChallenge } from "../../main/challenge/draw.ts";
import { photograph } from "../../main/simulator/photograph.ts";
import { handHeldShot } from "../../main/simulator/shot.ts";
import { donorsOf, ENROLMENT, walk } from "../support/counter.ts";
import { photosOf } from "../support/requirements.ts";
import { shuffled } from "../support/seeded.ts";
import { startTestVerifier } from "../support/verifier.ts";
import { gainOfPhoto, gainOfResizedCopy } from "./tampering.ts";

/** Victim, then forger. Each pair saves photos of one size; the Nikons are one model. */
export const PAIRS = [
  ["galaxy-s3", "galaxy-j3"],
  ["nikon-d70-a", "nikon-d70-b"],
  ["galaxy-j3", "galaxy-s3"],
  ["nikon-d70-b", "nikon-d70-a"],
];

/** Later calls give the first call's result. */
export function once(compute) {
  let result = null;
  return (...input) => {
    result ??= compute(...input);
    return result;
  };
}

/** A device's flat photos, as sensors and as a forger would find them on the internet. */
export async function loadDevice(name: string) {
  const paths = photosOf(name, "flat-");
  return (await donorsOf(name)).map((sensor, i) => ({
    sensor,
    bytes: () => readFile(paths[i]),
    resizedGain: once(() => gainOfResizedCopy(paths[i])),
  }));
}

/** Photographs each challenge with the next of these donors. */
export const cameraOf = (donors, seed) => (screen, photo) =>
  photograph(screen, donors[photo % donors.length].sensor, handHeldShot(`${seed}:${photo}`));

/**
 * A real verifier on loopback, with the victim enrolled. `spied` holds what went through its workers,
 * which lets a trial redraw a challenge and run other tests on the same photos.
 */
export async function setScene(analyst, victim, forger, seed: string) {
  const spied = { challenge: null, residuals: [], enrolment: null };
  const verifier = await startTestVerifier({
    analyst: {
      ...analyst,
      draw(challenge) {
        spied.challenge = challenge;
        return analyst.draw(challenge);
      },
      async examine(...input) {
        const examination = await analyst.examine(...input);
        spied.residuals.push(examination.residual);
        return examination;
      },
      async enrol(...input) {
        spied.enrolment = await analyst.enrol(...input);
        return spied.enrolment;
      },
      // Trials share donors, so one must not learn from another: it would know their shot noise.
      refine: async () => null,
      // The spied residuals are read after their session, when the verifier would have wiped them.
      release: (spent) => "weights" in spent || analyst.release(spent),
    },
  });
  const order = shuffled(victim, seed);
  const enrolment = await walk(verifier, verifier.newBrowser(), cameraOf(order, seed), ENROLMENT);
  if (enrolment.state !== "enrolled")
    throw new Error(`The victim was not enrolled: ${enrolment.reason}`);
  return {
    verifier,
    spied,
    forger,
    /** What a trial leaves to be undone. */
    afterTrial: [],
    /** The victim's photos that the terminal has never seen. */
    unseen: order.slice(enrolment.photos.length),
    /** The victim's uploads at enrolment, and the noise in them. */
    seen: enrolment.photos,
    seenGains: once(() => Promise.all(enrolment.photos.map(gainOfPhoto))),
    firstResidual: spied.residuals[0],
    redrawn: (changes = {}, options = {}) =>
      drawChallenge({ ...spied.challenge, ...changes }, options),
  };
}

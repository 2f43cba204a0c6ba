import { encodeJpeg, expose } from "../../main/simulator/photograph.ts";
import { seededUniform } from "../../main/simulator/random.ts";
import { syntheticSensor } from "../../main/simulator/sensor.ts";
import { handHeldShot } from "../../main/simulator/shot.ts";
import { shuffled } from "../support/seeded.ts";
import { once } from "./scene.ts";
import {
  blurred,
  denoised,
  imprinted,
  meanPattern,
  resampled,
  withRecoveredProbe,
} from "./tampering.ts";

/** Multiples of the victim's own strength. */
const STRENGTHS = [0.5, 1, 1.5, 2];
const PHOTO_COUNTS = [1, 5, Infinity];
/** A purchase takes at most this many photos, each of which needs a donor of its own. */
const SESSION_PHOTOS = 4;

/** No sensor at all: a rendering with fresh noise. */
function renderer({ width, height }, seed) {
  return syntheticSensor({ seed, width, height, strength: 0 });
}

/**
 * Ways to get a picture of the challenge, before the victim's pattern goes in. Each takes the
 * screen, the forger's next sensor, a shot, and the trial.
 */
export const CARRIERS = {
  plain: (screen, sensor, shot) => expose(screen, sensor, shot),
  denoised: (screen, sensor, shot) => denoised(expose(screen, sensor, shot)),
  redrawn: (_, sensor, shot, { scene }) =>
    expose(scene.redrawn({}, { probe: false }), renderer(sensor, shot.seed), shot),
  blurred: (screen, sensor, shot) => blurred(expose(screen, sensor, shot), 1),
  resampled: (screen, sensor, shot, { photo }) =>
    resampled(expose(screen, sensor, shot), 8 + 7 * photo),
  subtracted: (screen, sensor, shot, { ownPattern }) =>
    imprinted(expose(screen, sensor, shot), ownPattern(), -1),
  rebuilt: (screen, sensor, shot) =>
    expose(withRecoveredProbe(screen, shot.seed), renderer(sensor, shot.seed), shot),
};

/** Every other one: the two photos of a purchase then share none of them. */
const alternate = (items, parity) => items.filter((_, i) => i % 2 === parity);

async function stolenGains(scene, seed, { source, photos }) {
  if (source === "seen") return shuffled(await scene.seenGains(), seed).slice(0, photos);
  const donors = shuffled(scene.unseen, seed).slice(0, photos);
  return Promise.all(
    donors.map((each) => (source === "resized" ? each.resizedGain() : each.sensor.gain)),
  );
}

/** One trial's choices. With `split`, each photo gets an estimate of its own. */
export function drawRecipe(seed: string, fixed: { split: boolean; source?: string }) {
  const between = seededUniform(`recipe:${seed}`);
  const pick = (options) => options[Math.floor(between(0, options.length))];
  const photos = pick(PHOTO_COUNTS);
  return {
    photos: fixed.split ? Math.max(2, photos) : photos,
    // Resized copies seldom give a match, and such a trial says nothing about the other checks.
    source: pick(["original", "original", "original", "resized"]),
    strength: pick(STRENGTHS),
    ...fixed,
  };
}

/** A camera that photographs with the forger's sensor and multiplies the victim's pattern in. */
export async function forgingCamera(scene, seed: string, carrier, recipe) {
  const gains = await stolenGains(scene, seed, recipe);
  const own = shuffled(scene.forger, seed).map(({ sensor }) => sensor);
  const spare = own.slice(SESSION_PHOTOS).map(({ gain }) => gain);
  const estimator = (from) => {
    const parts = recipe.split ? [alternate(from, 0), alternate(from, 1)] : [from];
    const estimates = parts.map((part) => once(() => meanPattern(part)));
    return (photo) => estimates[photo % estimates.length]();
  };
  const [victimPattern, ownPattern] = [gains, spare].map(estimator);
  return async (screen, photo) => {
    const shot = handHeldShot(`${seed}:${photo}`);
    const trial = { scene, photo, ownPattern: () => ownPattern(photo) };
    const picture = await carrier(screen, own[photo % SESSION_PHOTOS], shot, trial);
    return encodeJpeg(imprinted(picture, victimPattern(photo), recipe.strength), shot.jpegQuality);
  };
}

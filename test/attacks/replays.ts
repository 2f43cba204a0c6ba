import { createChallenge } from "../../main/challenge/create.ts";
import { CHALLENGE_MS } from "../../main/sessions/limits.ts";
import { encodeJpeg, expose } from "../../main/simulator/photograph.ts";
import { screenFromPng } from "../../main/simulator/screen.ts";
import { handHeldShot } from "../../main/simulator/shot.ts";
import { decoded, plain } from "../challenge/fixtures.ts";
import { begin, PURCHASE } from "../support/counter.ts";
import { shuffled } from "../support/seeded.ts";
import { cameraOf, once } from "./scene.ts";
import { pasted } from "./tampering.ts";

// Attacks with the victim's own photos. Each takes the scene and a seed, and gives a camera.

const victimsCamera = (scene, seed) => cameraOf(shuffled(scene.unseen, seed), seed);

export function earlierSession(scene, seed) {
  const photos = shuffled(scene.seen, seed);
  return (_, photo) => photos[photo % photos.length];
}

export const onePhotoTwice = (scene, seed) => once(victimsCamera(scene, seed));

/**
 * The second challenge is drawn only once a photo has arrived, so the nearest thing to a swap is to
 * spend the first on a useless photo, and answer each later one with the one before.
 */
export function swapped(scene, seed) {
  const camera = victimsCamera(scene, seed);
  const screens = [plain(1440, 1080, 200)];
  return (screen, photo) => {
    screens.push(screen);
    return camera(screens[photo], photo);
  };
}

export async function otherLane(scene, seed) {
  const { verifier } = scene;
  const { id } = await begin(verifier, verifier.newBrowser(), { ...PURCHASE, lane: "2" });
  const screen = await screenFromPng(await verifier.staff.challenge(id));
  scene.afterTrial.push(() => verifier.staff.cancel(id));
  const camera = victimsCamera(scene, seed);
  return (_, photo) => camera(screen, photo);
}

export function expired(scene, seed) {
  return once((...input) => {
    scene.verifier.advance(CHALLENGE_MS + 1);
    return victimsCamera(scene, seed)(...input);
  });
}

/** A tampered kiosk shows a challenge for a hundredth of the amount, with the true probe. */
export function otherAmount(scene, seed) {
  const camera = victimsCamera(scene, seed);
  const abstract = { kind: "verify", amountMinor: 12, currency: "USD", reference: null };
  return (_, photo) => {
    const request = { sessionId: seed, abstract, serial: photo, display: null, nowMs: Date.now() };
    return camera(scene.redrawn({ payload: createChallenge(request).payload }), photo);
  };
}

/** The forger's photo of the challenge, set into a bright photo that the victim once took. */
export function pastedChallenge(scene, seed) {
  const [victim, forger] = [scene.unseen, scene.forger].map((donors) => shuffled(donors, seed));
  return async (screen, photo) => {
    const shot = handHeldShot(`${seed}:${photo}`, { fill: 0.6, surroundLevel: 0 });
    const { sensor } = forger[photo];
    const outline = expose(plain(screen.width, screen.height, 200), sensor, shot);
    const old = await decoded(await victim[photo].bytes());
    return encodeJpeg(pasted(old, expose(screen, sensor, shot), outline), shot.jpegQuality);
  };
}

/** The victim takes the first photo, and the forger the others. */
export function twoCameras(scene, seed) {
  const cameras = [victimsCamera(scene, seed), cameraOf(shuffled(scene.forger, seed), seed)];
  return (screen, photo) => cameras[Math.min(photo, 1)](screen, photo);
}

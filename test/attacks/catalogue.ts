import { checkCamera } from "../../main/checks/camera.ts";
import { PAPER_DELTA } from "../../main/checks/forgery.ts";
import { buildHalf } from "../../main/prnu/fingerprint.ts";
import { forgeryEvidence } from "../../main/prnu/forgery.ts";
import { turned } from "../../main/prnu/pattern.ts";
import { cellPriors } from "../../main/prnu/score.ts";
import { compareWith } from "../prnu/cameras.ts";
import { walk } from "../support/counter.ts";
import { shuffled } from "../support/seeded.ts";
import { CARRIERS, drawRecipe, forgingCamera } from "./forgeries.ts";
import * as replays from "./replays.ts";
import { cameraOf } from "./scene.ts";

export interface Attack {
  name: string;
  /** A forgery counts only if it is strong enough to match the fingerprint. */
  forgery?: boolean;
  /** `overrides` fixes parts of a forgery's recipe. */
  camera(scene, seed: string, overrides?): unknown;
}

function forgery(name, carrier, fixed): Attack {
  return {
    name,
    forgery: true,
    camera: (scene, seed, overrides = {}) =>
      forgingCamera(scene, seed, carrier, drawRecipe(seed, { ...fixed, ...overrides })),
  };
}

const carriers = Object.entries(CARRIERS);

export const ATTACKS: Attack[] = [
  { name: "Replay: an earlier session's photos", camera: replays.earlierSession },
  { name: "Replay: one photo twice", camera: replays.onePhotoTwice },
  { name: "Replay: photos out of turn", camera: replays.swapped },
  { name: "Replay: another lane's challenge", camera: replays.otherLane },
  { name: "Replay: an expired challenge", camera: replays.expired },
  { name: "The kiosk shows another amount", camera: replays.otherAmount },
  { name: "Challenge pasted into an old photo", camera: replays.pastedChallenge },
  { name: "Two cameras for the two photos", camera: replays.twoCameras },
  ...carriers.map(([name, carrier]) => forgery(`One estimate, ${name}`, carrier, { split: false })),
  ...carriers
    .filter(([name]) => name !== "redrawn")
    .map(([name, carrier]) => forgery(`Two estimates, ${name}`, carrier, { split: true })),
  forgery("Two estimates from seen photos, resampled", CARRIERS.resampled, {
    split: true,
    source: "seen",
  }),
];

/** The victim's own camera, as a control. */
export const GENUINE: Attack = {
  name: "Genuine, in a new browser",
  camera: (scene, seed) => cameraOf(shuffled(scene.unseen, seed), seed),
};

/** The paper's test as printed: one reference photo, and a fixed limit. Null without two photos. */
function paperFlags(reference, residuals) {
  if (residuals.length < 2) return null;
  const halves = [buildHalf(reference, [turned(reference, 0)], 1), buildHalf(reference, [], 0)];
  const photos = residuals.slice(0, 2).map((residual) => turned(residual, 0));
  const [{ delta }] = forgeryEvidence(photos, { halves, sketches: [] }, cellPriors(reference));
  return delta > PAPER_DELTA;
}

/** One purchase on the victim's account, from a browser without the cookie and with no PIN. */
export async function runAttack(scene, attack: Attack, seed: string, overrides?) {
  const { verifier, spied } = scene;
  const camera = await attack.camera(scene, seed, overrides);
  spied.residuals = [];
  const { id, state, reason, checks } = await walk(verifier, verifier.newBrowser(), camera);
  if (state === "step-up") await verifier.staff.cancel(id);
  for (const step of scene.afterTrial.splice(0)) await step();
  // A session that ends on its first photo never reaches the camera check, so that is run here.
  const { outcome } = checks.find(({ name }) => name === "camera");
  const matched =
    outcome === "unavailable"
      ? checkCamera(compareWith(spied.residuals.slice(0, 2), spied.enrolment.fingerprint).camera)
          .outcome
      : outcome;
  return {
    state,
    reason,
    matched: matched === "pass",
    /** With the victim's cookie, this session would have been approved. */
    passedPhotoChecks: state === "approved" || reason === "new-browser",
    paperFlags: paperFlags(scene.firstResidual, spied.residuals),
  };
}

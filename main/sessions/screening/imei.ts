import { ImeiAnswer } from "../../contract/imei.ts";
import type { ScreeningRefusal } from "../../contract/screening.ts";
import { compareModel } from "../../screening/imei/model.ts";
import { readImei, type Slip, TAC_DIGITS } from "../../screening/imei/number.ts";
import { isImeiEnrolled } from "../../store/imeis.ts";
import { lookUpImei } from "../../store/moved-hashes.ts";
import { findTac } from "../../store/tacs.ts";
import {
  type Inspector,
  openStep,
  type Scene,
  type StepDone,
  type StepResult,
} from "./inspector.ts";

const TRIES = 3;

const HINTS: Readonly<Record<Slip, string>> = {
  "not-digits": "An IMEI has only digits. Use the number that is marked IMEI.",
  "wrong-length": "An IMEI has 15 digits. Use the number that is marked IMEI.",
  "wrong-check-digit": "One of the digits is wrong. Compare them with your phone's.",
};

function found(refusal: ScreeningRefusal | null, signs: string[], complete = true): StepDone {
  const unrefused = complete ? "pass" : "unavailable";
  const outcome = refusal ? "fail" : unrefused;
  return { kind: "done", findings: [{ control: "imei", outcome, refusal, signs }] };
}

/** A pass says that the number is well formed and new. Its sign says how far the model was compared. */
async function judgeNumber(scene: Scene, digits: string): Promise<StepDone> {
  const { context, settings, caller, facts } = scene;
  const { db } = context.store;
  facts.imeiHash = await lookUpImei(context.store, digits);
  const entry = await findTac(db, digits.slice(0, TAC_DIGITS));
  const phone = { userAgent: caller.userAgent, model: facts.attestedModel ?? facts.claimedModel };
  const fit = typeof entry === "string" ? entry : compareModel(phone, entry);
  if (await isImeiEnrolled(db, facts.imeiHash))
    return found("duplicate-imei", ["already-enrolled", fit]);
  const differs = fit === "other-platform" || fit === "other-maker" || fit === "other-model";
  const complete = typeof entry !== "string" || !settings.knownModelsOnly;
  return found(differs ? "imei-of-other-model" : null, [fit], complete);
}

export const inspectImei: Inspector = async (scene) =>
  openStep(null, ImeiAnswer, (answer): StepResult | Promise<StepResult> => {
    if (!answer) return found(null, ["not-given"], false);
    const reading = readImei(answer.text);
    if (reading.kind === "valid") return judgeNumber(scene, reading.digits);
    const triesLeft = TRIES - 1 - scene.attempt;
    if (reading.kind === "junk" || triesLeft <= 0) return found("invalid-imei", [reading.reason]);
    return {
      kind: "again",
      hint: HINTS[reading.reason] + (triesLeft === 1 ? " One try is left." : ""),
    };
  });

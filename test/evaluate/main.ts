import { join } from "node:path";
import { parseArgs } from "node:util";
import { DATA, lacksData } from "../support/requirements.ts";
import { evaluateAddressBar } from "./address-bar.ts";
import { evaluateAdversaries } from "./adversaries.ts";
import { evaluateAttacks } from "./attacks.ts";
import { evaluateAttestation } from "./attestation.ts";
import { evaluateChallenge } from "./challenge.ts";
import { evaluateCrashes } from "./crashes.ts";
import { listDevices } from "./devices.ts";
import {
  evaluateDuplicates,
  evaluateModelDuplicates,
  evaluateSimulatedDuplicates,
} from "./duplicates.ts";
import { evaluateGames } from "./games.ts";
import { evaluateHostileUploads } from "./hostile-uploads.ts";
import { evaluateImei } from "./imei.ts";
import { evaluateLiveness } from "./liveness.ts";
import { evaluateRealLiveness } from "./liveness-real.ts";
import { evaluateOcrEngines } from "./ocr-engines.ts";
import { evaluateProfiles } from "./profiles.ts";
import { evaluateRecognition, evaluateWeakPhone } from "./recognition.ts";
import { evaluateSensors } from "./sensors.ts";
import { evaluateSessions } from "./sessions.ts";

// docs/development.md explains the options.
const { values } = parseArgs({
  options: {
    only: { type: "string" },
    photos: { type: "string" },
    peer: { type: "string" },
    gyro: { type: "string" },
    attestations: { type: "string" },
    screenshots: { type: "string" },
    failures: { type: "string" },
    trials: { type: "string" },
    seed: { type: "string", default: "report" },
  },
});

const devices = () => listDevices([join(DATA, "cameras"), values.photos ?? []].flat());
const trials = (usual) => Number(values.trials ?? usual);

const PARTS = {
  recognition: async () => evaluateRecognition(await devices(), values.peer),
  "weak-phone": async () => evaluateWeakPhone(await devices()),
  adversaries: () => evaluateAdversaries(trials(60), values.seed),
  attestation: () => evaluateAttestation(values.attestations),
  duplicates: async () => evaluateDuplicates(await devices(), trials(8), values.seed),
  "duplicates-simulated": () => evaluateSimulatedDuplicates(trials(8), values.seed),
  "duplicates-model": () => evaluateModelDuplicates(values.seed),
  challenge: () => evaluateChallenge(trials(400)),
  attacks: () => evaluateAttacks(trials(1100), values.seed),
  "hostile-uploads": () => evaluateHostileUploads(trials(1000), values.seed),
  crashes: () => evaluateCrashes(trials(100), values.seed),
  sensors: () => evaluateSensors(trials(1000), values.seed),
  imei: () => evaluateImei(trials(1_000_000), values.seed),
  profiles: () => evaluateProfiles(trials(3000), values.seed),
  "ocr-engines": () => evaluateOcrEngines(trials(500), values.seed),
  sessions: () => evaluateSessions(trials(400), values.seed),
  games: () => evaluateGames(trials(500), values.seed),
  liveness: () => evaluateLiveness(trials(300), values.seed),
  "liveness-real": () => evaluateRealLiveness(values.gyro),
  "address-bar": () => evaluateAddressBar(trials(336), values.seed, values),
};

const chosen = values.only?.split(",") ?? Object.keys(PARTS);
const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
if (unknown || !(trials(1) >= 1)) {
  console.error(`--only takes ${Object.keys(PARTS).join(", ")}, and --trials a number from 1.`);
  process.exit(2);
}
if (lacksData()) process.exit(2);
for (const name of chosen) await PARTS[name]();

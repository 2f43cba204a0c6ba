import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkCamera } from "../../main/checks/camera.ts";
import { checkEnrolment, isArtificial } from "../../main/checks/enrolment.ts";
import { checkForgery } from "../../main/checks/forgery.ts";
import { PACKAGE_ROOT } from "../../main/package-root.ts";
import { enrol, MAX_ENROLMENT_PHOTOS } from "../../main/prnu/enrol.ts";
import { sameSize } from "../../main/prnu/layout.ts";
import { possibleTurns, turned } from "../../main/prnu/pattern.ts";
import { cellPriors, likeness, signedPce } from "../../main/prnu/score.ts";
import { compareWith, residualsOf } from "../prnu/cameras.ts";
import { shuffled } from "../support/seeded.ts";
import { type Device, groupsOf, TUNING_DEVICES } from "./devices.ts";
import { count, percent, printTable, quantile, rounded } from "./figures.ts";
import { PEER_THRESHOLD, peerScores } from "./peer.ts";
import { scoreChart } from "./score-chart.ts";

const CHART = join(PACKAGE_ROOT, "docs/images/scores.svg");
const WEAK_DEVICE = "iphone-13-pro-max";
const WEAK_TRIALS = 100;

/** The terminal's decision, and the score that the whole frame gives. */
function judge(queries, enrolment) {
  const { camera, forgery } = compareWith(queries, enrolment.fingerprint);
  const { outcome, threshold } = checkCamera(camera);
  const { score } = compareWith(queries, enrolment.fingerprint, [], { wholeFrame: true }).camera;
  return {
    score,
    threshold,
    outcome: isArtificial(enrolment) ? "unsuitable" : outcome,
    forgery: checkForgery(forgery).outcome,
  };
}

function ourTrials(groups) {
  const folds = groups.flatMap(({ device, folds, residuals }) =>
    folds.map(({ references, queries }) => ({
      device,
      enrolment: enrol(references.map((i) => residuals[i])),
      queries: queries.map((i) => residuals[i]),
    })),
  );
  return folds.map(({ device, enrolment, queries }) => ({
    device,
    own: judge(queries, enrolment),
    impostors: folds
      .filter((other) => other.device !== device && sameSize(other.queries[0], queries[0]))
      .map((other) => judge(other.queries, enrolment)),
  }));
}

function deviceRow(name, trials, peerTrials) {
  const ours = trials.filter(({ device }) => device === name);
  const impostors = ours.flatMap((trial) => trial.impostors);
  const own = (outcome) => count(ours, (trial) => trial.own.outcome === outcome);
  const peer = peerTrials?.filter(({ device }) => device === name);
  const ofPeer = (cell) => (peer ? cell() : "unavailable");
  return {
    Device: name + (TUNING_DEVICES.includes(name) ? " (tuning)" : ""),
    Trials: ours.length,
    Accepted: own("unsuitable") ? `${own("pass")} (${own("unsuitable")} unsuitable)` : own("pass"),
    "Peer accepted": ofPeer(() => count(peer, (trial) => trial.own >= PEER_THRESHOLD)),
    "Median score": rounded(
      quantile(
        ours.map((trial) => trial.own.score),
        0.5,
      ),
    ),
    "Peer median": ofPeer(() =>
      rounded(
        quantile(
          peer.map((trial) => trial.own),
          0.5,
        ),
      ),
    ),
    "Impostor trials": impostors.length,
    "Highest impostor": rounded(Math.max(...impostors.map(({ score }) => score))),
    "Peer highest": ofPeer(() => rounded(Math.max(...peer.flatMap((trial) => trial.impostors)))),
  };
}

function printOutcomes(trials) {
  const row = (Photos, results) => ({
    Photos,
    Trials: results.length,
    Match: count(results, ({ outcome }) => outcome === "pass"),
    "Too weak to tell": count(results, ({ outcome }) => outcome === "inconclusive"),
    "Another camera": count(results, ({ outcome }) => outcome === "fail"),
    Unsuitable: count(results, ({ outcome }) => outcome === "unsuitable"),
  });
  printTable("What the same trials were called", [
    row(
      "Own phone",
      trials.map(({ own }) => own),
    ),
    row(
      "Another phone",
      trials.flatMap(({ impostors }) => impostors),
    ),
  ]);
}

/** These photos are genuine, but are not of challenges, and some show the same scene. */
function printForgeryCheck(trials) {
  const matched = trials.filter(({ own }) => own.outcome === "pass");
  printTable(
    "The forgery check on the own-phone trials that matched",
    [...Map.groupBy(matched, ({ own }) => own.forgery)].map(([Outcome, each]) => ({
      Outcome,
      Trials: each.length,
      Devices: [...new Set(each.map(({ device }) => device))].join(", "),
    })),
  );
}

/** Single photos of different devices in a fixed turn, where no choice inflates the score. */
function printNull(groups) {
  const photos = groups.flatMap(({ device, residuals }) => residuals.map((r) => ({ device, r })));
  const scores = photos.flatMap((a, i) => {
    const priors = cellPriors(a.r);
    return photos
      .slice(0, i)
      .filter((b) => b.device !== a.device && sameSize(a.r, b.r))
      .flatMap((b) =>
        possibleTurns(false).map((turn) =>
          signedPce(likeness(turned(a.r, 0), turned(b.r, turn), priors).terms),
        ),
      );
  });
  // The upper tail of a standard normal value, at the scores' square roots.
  const tails = [
    [0, 0.5],
    [1, 0.158655],
    [4, 0.02275],
    [9, 0.00135],
    [16, 0.0000317],
  ];
  printTable(
    `${scores.length} scores between photos of different devices; the highest is ${Math.max(...scores).toFixed(1)}`,
    tails.map(([above, share]) => ({
      "Score above": above,
      Seen: count(scores, (score) => score > above),
      "χ²(1) expects": (share * scores.length).toFixed(1),
      "The threshold allows": (Math.exp(-above / 2) * scores.length).toFixed(1),
    })),
  );
}

/** Follows the terminal: photos are added until enrolment passes, and until the camera check ends. */
function walk(photos) {
  let [enrolled, enrolment, outcome] = [2, null, "inconclusive"];
  while (outcome === "inconclusive") {
    enrolment = enrol(photos.slice(0, ++enrolled));
    outcome = checkEnrolment(enrolment).outcome;
  }
  if (outcome !== "pass") return { enrolled, taken: 0, outcome: "unsuitable" };
  for (let taken = 2; ; taken++) {
    const queries = photos.slice(MAX_ENROLMENT_PHOTOS, MAX_ENROLMENT_PHOTOS + taken);
    outcome = checkCamera(compareWith(queries, enrolment.fingerprint).camera).outcome;
    if (outcome !== "inconclusive" || taken === 4) return { enrolled, taken, outcome };
  }
}

/** Up to eight enrolment photos and up to four query photos, drawn at random. */
export async function evaluateWeakPhone(devices: Device[]): Promise<void> {
  const device = devices.find(({ name }) => name === WEAK_DEVICE);
  if (!device) return console.log(`\n${WEAK_DEVICE}: unavailable without --photos`);
  const residuals = await residualsOf(device.photos);
  const walks = Array.from({ length: WEAK_TRIALS }, (_, i) =>
    walk(shuffled(residuals, `weak:${i}`)),
  );
  const matched = walks.filter(({ outcome }) => outcome === "pass");
  printTable(
    `${WEAK_DEVICE}: draws from ${residuals.length} photos, up to eight to enrol and four to judge`,
    [
      {
        Trials: walks.length,
        Matched: percent(matched.length, walks.length),
        "On two photos": count(matched, ({ taken }) => taken === 2),
        "Too weak to tell": count(walks, ({ outcome }) => outcome === "inconclusive"),
        "Another camera": count(walks, ({ outcome }) => outcome === "fail"),
        Unsuitable: count(walks, ({ outcome }) => outcome === "unsuitable"),
        "Median enrolment photos": quantile(
          walks.map(({ enrolled }) => enrolled),
          0.5,
        ),
      },
    ],
  );
}

/** Real photos: four enrol and two are judged together, beside prnu-python if there is a folder. */
export async function evaluateRecognition(devices: Device[], peerFolder?: string): Promise<void> {
  const plan = devices.flatMap(groupsOf);
  const peerTrials = peerFolder && (await peerScores(peerFolder, plan));
  const groups = [];
  for (const group of plan) groups.push({ ...group, residuals: await residualsOf(group.photos) });
  const trials = ourTrials(groups);
  printTable(
    "Real photos: four enrol, two are judged together",
    devices.map(({ name }) => deviceRow(name, trials, peerTrials)),
  );
  printOutcomes(trials);
  printForgeryCheck(trials);
  printNull(groups);
  if (!peerTrials) return;
  const scores = trials.map(({ device, own, impostors }) => ({
    device,
    own: own.score,
    impostors: impostors.map(({ score }) => score),
  }));
  const ours = { title: "Grainpass", threshold: trials[0].own.threshold, trials: scores };
  const peer = { title: "prnu-python", threshold: PEER_THRESHOLD, trials: peerTrials };
  writeFileSync(CHART, scoreChart([ours, peer]));
  console.log(`\nDrew ${CHART}`);
}

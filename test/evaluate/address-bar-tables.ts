import { PHONES } from "../address-bar/desktop/camera.ts";
import { HELD_OUT } from "../address-bar/desktop/plan.ts";
import { type Result, showsOwnCode } from "./address-bar-trial.ts";
import { count, percent, printTable } from "./figures.ts";

type Group = [name: string, results: Result[]];

/** Photo pixels to one CSS pixel. */
const SIZE_STEPS = [1, 1.25, 1.75, 2.5];

const pairOf = ({ facts }: Result): string => `${facts.browser} ${facts.theme}`;
const ending = (results, ...outcomes) => count(results, (one) => outcomes.includes(one.outcome));

function groupsBy(results: Result[], nameOf: (result: Result) => string): Group[] {
  return [...Map.groupBy(results, nameOf)].sort(([a], [b]) => a.localeCompare(b));
}

function byBrowser(results: Result[]): Group[] {
  const tuned = results.filter((result) => pairOf(result) !== HELD_OUT);
  const heldOut = results.filter((result) => pairOf(result) === HELD_OUT);
  if (heldOut.length === 0) return [...groupsBy(tuned, pairOf), ["All", results]];
  return [
    ...groupsBy(tuned, pairOf),
    ["Those used in tuning", tuned],
    [`${HELD_OUT} (held out)`, heldOut],
    ["All", results],
  ];
}

function sizeOf({ take }: Result): string {
  const step = SIZE_STEPS.findLast((least) => take.pxPerCssPx >= least);
  return step ? `from ${step}` : `below ${SIZE_STEPS[0]}`;
}

function genuineRow([name, results]: Group) {
  const retakes = results.length - ending(results, "passed");
  return {
    Group: name,
    Photos: results.length,
    Retakes: retakes,
    Rate: percent(retakes, results.length),
    "Of which false phishing warnings": ending(results, "two-bars", "wrong-host"),
  };
}

function phishingRow([name, results]: Group) {
  const accepted = results.filter(({ outcome }) => outcome === "accepted");
  return {
    Group: name,
    Photos: results.length,
    Accepted: accepted.length,
    "Of which with the code below the bar": count(accepted, (one) =>
      showsOwnCode(one.reading, one.facts),
    ),
    "Read as its own host": ending(results, "own-host"),
    "Read as a third host": ending(results, "third-host"),
    "Two bars": ending(results, "two-bars"),
    Retake: ending(results, "retake"),
  };
}

function titleOf(what: string, results: Result[]): string {
  const screenshots = new Set(results.map(({ facts }) => facts.name)).size;
  return `${results.length} simulated photos of ${screenshots} ${what} screenshots`;
}

export function printGenuine(results: Result[]): void {
  printTable(titleOf("genuine", results), byBrowser(results).map(genuineRow));
  printTable(
    "How the genuine photos ended, by the first cause",
    groupsBy(results, ({ outcome }) => outcome).map(([outcome, own]) => ({
      Outcome: outcome,
      Photos: own.length,
      "Of which held out": count(own, (result) => pairOf(result) === HELD_OUT),
    })),
  );
  const aspects = [
    ({ take }) => `Framing: ${take.framing}`,
    ({ take }) => `Phone: ${take.grip}`,
    ({ take }) => `Sensor: ${PHONES[take.phone].name}`,
    (result) => `Photo pixels to a CSS pixel: ${sizeOf(result)}`,
  ];
  printTable(
    "Genuine photos by how they were taken",
    aspects.flatMap((nameOf) => groupsBy(results, nameOf)).map(genuineRow),
  );
}

export function printPhishing(what: string, results: Result[]): void {
  printTable(titleOf(what, results), byBrowser(results).map(phishingRow));
  printTable(
    `The ${what} photos by kind`,
    groupsBy(results, ({ facts }) => facts.kind).map(phishingRow),
  );
}

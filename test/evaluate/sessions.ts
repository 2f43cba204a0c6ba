import { photograph } from "../../main/simulator/photograph.ts";
import { handHeldShot } from "../../main/simulator/shot.ts";
import { startAnalyst } from "../../main/workers/pool.ts";
import { donorsOf, ENROLMENT, walk } from "../support/counter.ts";
import { FLAT_DEVICES } from "../support/requirements.ts";
import { shuffled } from "../support/seeded.ts";
import { startTestVerifier } from "../support/verifier.ts";
import { count, percent, printTable, quantile } from "./figures.ts";

const PURCHASES_PER_ENROLMENT = 10;

const cameraOf = (donors, seed) => (screen, photo) =>
  photograph(screen, donors[photo % donors.length], handHeldShot(`${seed}:${photo}`));

/** One enrolment, then purchases whose donors are drawn from those that it did not use. */
async function customer(analyst, donors, seed, purchases) {
  // Trials share donors, so one must not learn from another: it would know their shot noise.
  const verifier = await startTestVerifier({ analyst: { ...analyst, refine: async () => null } });
  try {
    const browser = verifier.newBrowser();
    const order = shuffled(donors, seed);
    const enrolment = await walk(verifier, browser, cameraOf(order, seed), ENROLMENT);
    if (enrolment.state !== "enrolled") throw new Error(`${seed} ended as ${enrolment.reason}.`);
    const results = [];
    for (let trial = 0; trial < purchases; trial++) {
      const own = shuffled(order.slice(enrolment.photos.length), `${seed}:${trial}`);
      const { photos, ...session } = await walk(
        verifier,
        browser,
        cameraOf(own, `${seed}:${trial}`),
      );
      results.push({ ...session, photos: photos.length, enrolmentPhotos: enrolment.photos.length });
    }
    return results;
  } finally {
    await verifier.close();
  }
}

function row(Donor, results) {
  const approved = results.filter(({ state }) => state === "approved");
  const forgery = results.flatMap(
    ({ checks }) => checks.find((c) => c.name === "forgery").score ?? [],
  );
  const rejected = results.filter(({ state }) => state === "rejected");
  return {
    Donor,
    Sessions: results.length,
    "Approved without a retake": percent(
      count(approved, ({ hints }) => hints.length === 0),
      results.length,
    ),
    "On two photos": percent(
      count(approved, ({ photos }) => photos === 2),
      results.length,
    ),
    "Sent to a manager": count(results, ({ state }) => state === "step-up"),
    Rejected: [rejected.length, ...new Set(rejected.map(({ reason }) => reason))].join(" "),
    "Most enrolment photos": Math.max(...results.map(({ enrolmentPhotos }) => enrolmentPhotos)),
    "Forgery score": [0, 1].map((share) => quantile(forgery, share).toFixed(2)).join(" to "),
  };
}

/** Genuine customers against the real verifier over HTTPS, with simulated optics and real noise. */
export async function evaluateSessions(trials: number, seed: string): Promise<void> {
  const analyst = await startAnalyst();
  const enrolments = Math.ceil(trials / FLAT_DEVICES.length / PURCHASES_PER_ENROLMENT);
  const byDevice = new Map();
  try {
    for (const device of FLAT_DEVICES) {
      const donors = await donorsOf(device);
      const results = [];
      for (let i = 0; i < enrolments; i++) {
        results.push(
          ...(await customer(analyst, donors, `${seed}:${device}:${i}`, PURCHASES_PER_ENROLMENT)),
        );
      }
      byDevice.set(device, results);
    }
  } finally {
    await analyst.close();
  }
  printTable("Simulated genuine sessions with real donor noise", [
    ...[...byDevice].map(([device, results]) => row(device, results)),
    row("All", [...byDevice.values()].flat()),
  ]);
}

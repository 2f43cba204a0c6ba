import { startAnalyst } from "../../main/workers/pool.ts";
import { ATTACKS, GENUINE, runAttack } from "../attacks/catalogue.ts";
import { loadDevice, PAIRS, setScene } from "../attacks/scene.ts";
import { count, percent, printTable } from "./figures.ts";

/** Rounds of the catalogue against one enrolment. */
const ROUNDS_PER_SCENE = 2;

/** How often an attack is tried in a round. Replays end alike every time; forgeries vary. */
function triesOf({ name, forgery }) {
  if (/^One estimate, (plain|denoised)/.test(name)) return 4;
  return forgery && name.startsWith("One") ? 2 : 1;
}

function row({ name, forgery }, results) {
  const counted = forgery ? results.filter(({ matched }) => matched) : results;
  const share = (test) => percent(count(counted, test), counted.length);
  const byPaper = counted.filter(({ paperFlags }) => paperFlags !== null);
  return {
    Attack: name,
    Trials: results.length,
    Counted: counted.length,
    "Stopped by photo checks": share(({ passedPhotoChecks }) => !passedPhotoChecks),
    "Of which sent to a manager": count(counted, ({ reason }) => reason === "weak-evidence"),
    "Flagged by δ":
      forgery || name === GENUINE.name
        ? percent(
            count(byPaper, ({ paperFlags }) => paperFlags),
            byPaper.length,
          )
        : "–",
    Approved: percent(
      count(results, ({ state }) => state === "approved"),
      results.length,
    ),
  };
}

/** The whole catalogue against the real verifier over HTTPS, with simulated optics and real noise. */
export async function evaluateAttacks(trials: number, seed: string): Promise<void> {
  const round = [...ATTACKS, GENUINE].flatMap((attack) => Array(triesOf(attack)).fill(attack));
  const scenes = Math.ceil(trials / (round.length - 1) / ROUNDS_PER_SCENE);
  const results = new Map(round.map((attack) => [attack, []]));
  const devices = new Map();
  for (const [name] of PAIRS) devices.set(name, await loadDevice(name));
  const analyst = await startAnalyst();
  try {
    for (let number = 0; number < scenes; number++) {
      const [victim, forger] = PAIRS[number % PAIRS.length].map((name) => devices.get(name));
      const scene = await setScene(analyst, victim, forger, `${seed}:${number}`);
      try {
        for (let trial = 0; trial < ROUNDS_PER_SCENE * round.length; trial++) {
          const attack = round[trial % round.length];
          results.get(attack).push(await runAttack(scene, attack, `${seed}:${number}:${trial}`));
        }
      } finally {
        await scene.verifier.close();
      }
      console.error(`Attacks: finished enrolment ${number + 1} of ${scenes}`);
    }
  } finally {
    await analyst.close();
  }
  const attempts = ATTACKS.flatMap((attack) => results.get(attack));
  const approved = count(attempts, ({ state }) => state === "approved");
  printTable(
    `Simulated attacks with real donor noise: ${approved} of ${attempts.length} approved`,
    [...results].map(([attack, own]) => row(attack, own)),
  );
}

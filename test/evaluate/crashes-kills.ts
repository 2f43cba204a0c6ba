import { setTimeout as sleep } from "node:timers/promises";
import { seededUniform } from "../../main/simulator/random.ts";
import { Regular } from "../support/regular.ts";
import {
  createKey,
  type ServeProcess,
  type Serving,
  serving,
  spawnServe,
} from "../support/serve-process.ts";
import { ON_POSTGRES, query, removeFolder, temporaryFolder } from "../support/verifier.ts";
import { Ledger } from "./crashes-ledger.ts";

export interface Outcome {
  readonly figures: Record<string, number | string>;
  readonly violations: string[];
}

/** Ends a round in which the purchase never gets to its last photo. */
const ROUND_MS = 60_000;
const CHURN_PAUSE_MS = 10;

/**
 * A kill comes at a random moment of the start-up, of the traffic, or around a purchase's verdict,
 * which is too short to be hit often by chance.
 */
const AIMS = ["verdict", "traffic", "verdict", "start-up", "traffic"] as const;

export async function runKills(kills: number, seed: string): Promise<Outcome> {
  const dataDir = await temporaryFolder();
  const key = await createKey(dataDir);
  const [customer, ledger, between] = [new Regular(seed), new Ledger(), seededUniform(seed)];
  const violations: string[] = [];
  const beganMs = performance.now();
  let server: ServeProcess = spawnServe(dataDir, key);

  /** From a purchase's second photo to its reply. */
  async function timeVerdict(served: Serving): Promise<number> {
    let sentMs = 0;
    const sending = (): void => {
      sentMs = performance.now();
    };
    const { state } = await customer.buy(served, { told: ledger.told, sending });
    if (state !== "approved") violations.push(`An undisturbed purchase ended in ${state}.`);
    return performance.now() - sentMs;
  }

  async function round(aim: (typeof AIMS)[number], delayMs: number): Promise<void> {
    const doomed = server;
    const armed = Promise.withResolvers<void>();
    let killed = false;
    async function keepDoing(work: () => Promise<unknown>): Promise<void> {
      try {
        while (!killed) await work();
      } catch (error) {
        if (!killed) violations.push(`A request failed before the kill: ${error}`);
        armed.resolve();
      }
    }
    const sending = (photosBefore: number): void =>
      photosBefore > 0 ? armed.resolve() : undefined;
    const traffic = doomed.ready.then((served) => {
      if (!served || aim === "traffic") armed.resolve();
      if (!served) return [];
      return Promise.all([
        keepDoing(() => customer.buy(served, { told: ledger.told, sending })),
        keepDoing(() => ledger.churn(served).then(() => sleep(CHURN_PAUSE_MS))),
      ]);
    });
    if (aim !== "start-up")
      await Promise.race([armed.promise, sleep(ROUND_MS, null, { ref: false })]);
    await sleep(delayMs);
    if (!doomed.alive()) violations.push(`The verifier ended by itself:\n${doomed.log()}`);
    killed = true;
    await doomed.kill();
    await traffic;
  }

  try {
    const first = await serving(server);
    const startUpMs = performance.now() - beganMs;
    await customer.enrol(first);
    // A new process is slower than this one, and the refinement after the verdict is to be hit too.
    const verdictMs = 3 * (await timeVerdict(first));
    const spanMs = { "start-up": startUpMs, traffic: 1000, verdict: verdictMs };
    for (let kill = 0; kill < kills; kill++) {
      const aim = AIMS[kill % AIMS.length];
      await round(aim, between(0, spanMs[aim]));
      server = spawnServe(dataDir, key);
    }
    const last = await serving(server);
    const open = query<{ id: string }>(
      dataDir,
      "select id from sessions where ended_at_ms is null",
    );
    // On PostgreSQL a session outlasts its verifier, and would hold up the lane.
    if (ON_POSTGRES) for (const { id } of open) ledger.told(id, await last.staff.cancel(id));
    else if (open.length > 0) violations.push("A session stayed open across a restart.");
    await timeVerdict(last);
    const cut = query(dataDir, "select id from sessions where state = 'expired'").length;
    const audit = await ledger.audit(dataDir, last);
    return {
      figures: { Kills: kills, "Sessions cut short": cut, ...audit.figures },
      violations: [...violations, ...audit.violations],
    };
  } finally {
    await server.kill();
    await removeFolder(dataDir);
  }
}

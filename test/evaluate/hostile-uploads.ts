import { PhoneClient } from "../../main/simulator/phone-client.ts";
import { seededUniform } from "../../main/simulator/random.ts";
import { begin } from "../support/counter.ts";
import { Regular } from "../support/regular.ts";
import { shuffled } from "../support/seeded.ts";
import { createKey, type Serving, serving, spawnServe } from "../support/serve-process.ts";
import { removeFolder, temporaryFolder } from "../support/verifier.ts";
import { count, printTable, quantile, rounded } from "./figures.ts";
import { KINDS, type Kind, type Target } from "./hostile-uploads-kinds.ts";
import { CAP_BYTES, capMemory } from "./hostile-uploads-memory.ts";

/** Each holds a valid session, and sends one upload after another. */
const SENDERS = 6;
/** Below the rate for a session, so that the files are looked at. */
const UPLOADS_PER_SESSION = 40;
/** Clear refusals too, whatever the file. */
const LIMITED = ["503 busy", "429 photo-in-progress"];

interface Planned {
  readonly kind: Kind;
  send(target: Target): Promise<string>;
}

export interface HostileRun {
  readonly answers: { readonly kind: Kind; readonly answer: string }[];
  readonly purchases: {
    readonly during: boolean;
    readonly state: string;
    readonly verdictMs: number;
  }[];
  readonly toldBusy: number;
  readonly peakBytes: number | null;
  readonly violations: string[];
}

async function plan(kinds: readonly Kind[], uploads: number, seed: string): Promise<Planned[]> {
  const between = seededUniform(seed);
  const planned: Planned[] = [];
  for (const kind of kinds) {
    const send = await kind.prepare();
    for (let copy = 0; copy < Math.ceil((kind.perThousand * uploads) / 1000); copy++) {
      const share = between(0, 1);
      planned.push({ kind, send: (target) => send(target, share) });
    }
  }
  return shuffled(planned, seed);
}

async function sendAll(
  served: Serving,
  lane: string,
  queue: Planned[],
  answers: HostileRun["answers"],
): Promise<void> {
  const { certificate, staff } = served;
  while (queue.length > 0) {
    const browser = new PhoneClient(certificate);
    const { id, phoneUrl } = await begin(served, browser, { kind: "enrol", account: lane, lane });
    for (let sent = 0; sent < UPLOADS_PER_SESSION; sent++) {
      const next = queue.pop();
      if (!next) break;
      const target = { phoneUrl, certificate, cookie: browser.cookieHeader };
      const answer = await next.send(target).catch((error: Error) => `failed: ${error.message}`);
      answers.push({ kind: next.kind, answer });
      if ((await staff.session(id)).state !== "capturing") break;
    }
    await staff.cancel(id);
  }
}

export async function runHostileUploads(
  kinds: readonly Kind[],
  uploads: number,
  seed: string,
): Promise<HostileRun> {
  const queue = await plan(kinds, uploads, seed);
  const dataDir = await temporaryFolder();
  const server = spawnServe(dataDir, await createKey(dataDir));
  const stopWatch = capMemory(server);
  const customer = new Regular(seed);
  const answers: HostileRun["answers"] = [];
  const purchases: HostileRun["purchases"] = [];
  const violations: string[] = [];
  try {
    const served = await serving(server);
    async function buy(during: boolean): Promise<void> {
      let sentMs = 0;
      const sending = (): void => {
        sentMs = performance.now();
      };
      const { state } = await customer.buy(served, { sending });
      purchases.push({ during, state, verdictMs: performance.now() - sentMs });
    }
    async function keepBuying(): Promise<void> {
      do await buy(true);
      while (queue.length > 0);
    }
    await customer.enrol(served);
    const senders = Array.from({ length: SENDERS }, (_, lane) =>
      sendAll(served, `hostile ${lane}`, queue, answers),
    );
    await Promise.all([keepBuying(), ...senders]);
    await buy(false);
  } catch (error) {
    queue.length = 0;
    violations.push(`The run broke off: ${error}\n${server.log()}`);
  }
  const peakBytes = stopWatch();
  await server.kill();
  await removeFolder(dataDir);
  if (peakBytes !== null && peakBytes > CAP_BYTES) violations.push("The memory passed its cap.");
  for (const { kind, answer } of answers) {
    if (![...kind.expected, ...LIMITED].includes(answer))
      violations.push(`${kind.name}: ${answer}`);
  }
  for (const { state } of purchases) {
    if (state !== "approved") violations.push(`A genuine purchase ended in ${state}.`);
  }
  return { answers, purchases, toldBusy: customer.toldBusy, peakBytes, violations };
}

export async function evaluateHostileUploads(uploads: number, seed: string): Promise<void> {
  const { answers, purchases, toldBusy, peakBytes, violations } = await runHostileUploads(
    KINDS,
    uploads,
    seed,
  );
  printTable(
    `${answers.length} hostile uploads from ${SENDERS} sessions at a time`,
    KINDS.map(({ name }) => {
      const own = answers.filter(({ kind }) => kind.name === name);
      const tally = [...Map.groupBy(own, ({ answer }) => answer)];
      return {
        Upload: name,
        Sent: own.length,
        Answers: tally.map(([answer, all]) => `${answer} (${all.length})`).join(", "),
      };
    }),
  );
  printTable(
    "A genuine customer on another lane",
    [true, false].map((when) => {
      const own = purchases.filter(({ during }) => during === when);
      const times = own.map(({ verdictMs }) => verdictMs);
      return {
        When: when ? "Meanwhile" : "Afterwards",
        Purchases: own.length,
        Approved: count(own, ({ state }) => state === "approved"),
        "Median verdict, ms": rounded(quantile(times, 0.5)),
        "Slowest, ms": rounded(quantile(times, 1)),
      };
    }),
  );
  console.log(`\nThe customer was told to try again ${toldBusy} times.`);
  console.log(
    peakBytes === null
      ? "Memory cap: unavailable, since there is no /proc."
      : `Memory cap: killed once its resident memory passes ${CAP_BYTES / 1e9} GB. Peak: ${rounded(peakBytes / 1e6)} MB.`,
  );
  console.log(`Violations: ${violations.length}`);
  for (const violation of new Set(violations)) console.log(`- ${violation}`);
  if (violations.length > 0) process.exitCode = 1;
}

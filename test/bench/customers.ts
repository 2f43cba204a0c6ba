import { mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type ImportState, MAX_IMPORT_ROWS } from "../../main/contract/customer-import.ts";
import { createKey, serving, spawnServe } from "../support/serve-process.ts";
import { FIRST_RUN, removeFolder, StaffClient } from "../support/verifier.ts";
import { figure, heading } from "./output.ts";
import { median, medianMs, percentile } from "./timing.ts";

const NAMES = ["Zoë Müller", "Ada Okafor", "Inès Garçon", "Łucja Żak", "Sam Berg"];
const SEARCHES = ["", "muller", "zak 999", "nobody"];

function customerFile(): string {
  const rows = Array.from({ length: MAX_IMPORT_ROWS }, (_, at) =>
    [at, NAMES[at % NAMES.length], `c${at}@example.com`, 5550000 + at, 9e11 + at].join(),
  );
  return `Account,Name,Email,Telephone,Card\n${rows.join("\n")}`;
}

/** Times `work`, while a till asks for its lane twenty times a second. */
async function besideTill<T>(name: string, till: StaffClient, work: () => Promise<T>): Promise<T> {
  const startMs = performance.now();
  const tillMs: number[] = [];
  let working = true;
  const result = work().finally(() => (working = false));
  while (working) {
    tillMs.push(await medianMs(1, () => till.call("GET", "/lanes/1")));
    await sleep(50);
  }
  figure(name, `${((performance.now() - startMs) / 1000).toFixed(1)} s`);
  const times = [median(tillMs), percentile(tillMs, 0.99), Math.max(...tillMs)];
  figure("  a till meanwhile: median, 99 %, slowest", `${times.map(Math.round).join(", ")} ms`);
  return result;
}

export async function benchCustomers(scratch: string): Promise<void> {
  heading(`${MAX_IMPORT_ROWS} customers`);
  const dataDir = await mkdtemp(join(scratch, "customers-"));
  const server = spawnServe(dataDir, await createKey(dataDir));
  try {
    const { staff: till } = await serving(server);
    const office = new StaffClient(till.url);
    const signedIn = await office.send("POST", "/first-run", FIRST_RUN);
    const headers = { ...office.headers, cookie: signedIn.headers.getSetCookie()[0].split(";")[0] };
    const upload = { method: "POST", headers, body: Buffer.from(customerFile()) };
    let job = await besideTill("Preview of a CSV file", till, async () => {
      const reply = await fetch(`${till.url}/api/v1/office/customer-imports`, upload);
      return (await reply.json()) as ImportState;
    });
    const path = `/office/customer-imports/${job.id}`;
    await besideTill("Import", till, async () => {
      job = await office.call("POST", `${path}/confirm`);
      while (job.state === "importing") job = await sleep(300).then(() => office.call("GET", path));
    });
    if (job.counts.new !== MAX_IMPORT_ROWS) throw new Error(`${job.counts.new} were imported.`);
    for (const text of SEARCHES) {
      const ms = await medianMs(9, () => office.call("POST", "/office/customers/search", { text }));
      figure(`Search for "${text}"`, `${ms.toFixed(0)} ms`);
    }
  } finally {
    await server.kill();
    await removeFolder(dataDir);
  }
}

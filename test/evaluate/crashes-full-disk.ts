import { seededUniform } from "../../main/simulator/random.ts";
import { Regular } from "../support/regular.ts";
import { createKey, type ServeProcess, serving, spawnServe } from "../support/serve-process.ts";
import { query, removeFolder, temporaryFolder } from "../support/verifier.ts";
import type { Disk } from "./crashes-disk.ts";
import type { Outcome } from "./crashes-kills.ts";
import { Ledger } from "./crashes-ledger.ts";

/** A step writes about 100 kB to the journal, so the room ends before, in or after the verdict. */
const MAX_ROOM_BYTES = 300_000;
/** Far more than fit into a journal that SQLite has begun again from its start. */
const MAX_SESSIONS_TO_FILL = 500;
const CLEAR_REFUSAL = /^503 cannot-save/;

async function fillAndFree(
  dataDir: string,
  disk: Disk,
  rounds: number,
  seed: string,
): Promise<Outcome> {
  const key = await createKey(dataDir);
  const [customer, ledger, between] = [new Regular(seed), new Ledger(), seededUniform(seed)];
  const violations: string[] = [];
  let [refused, recovered] = [0, 0];
  let server: ServeProcess = spawnServe(dataDir, key);
  try {
    let served = await serving(server);
    await customer.enrol(served);
    const refusal = (error: Error): void => {
      if (!CLEAR_REFUSAL.test(error.message)) violations.push(`On a full disk: ${error.message}`);
    };
    for (let round = 0; round < rounds; round++) {
      const roomBytes = round === 0 ? 0 : Math.round(between(0, MAX_ROOM_BYTES));
      const sending = async (photosBefore: number): Promise<void> => {
        if (photosBefore !== 1) return;
        await disk.fill(server.pid, 0);
        // The journal has room of its own, which must be used up first.
        let sessions = 0;
        try {
          for (; sessions < MAX_SESSIONS_TO_FILL; sessions++) await ledger.churn(served);
          violations.push("The disk did not fill.");
        } catch (error) {
          refusal(error as Error);
        }
        await disk.free(server.pid);
        await disk.fill(server.pid, roomBytes);
      };
      await customer.buy(served, { told: ledger.told, sending }).catch((error: Error) => {
        refused++;
        refusal(error);
      });
      await disk.free(server.pid);
      const { state } = await customer.buy(served, { told: ledger.told });
      if (state === "approved") recovered++;
      else violations.push(`With room again, a purchase ended in ${state}.`);
    }
    const stuck = query(dataDir, "select id from sessions where record ->> 'analysing'").length;
    if (stuck > 0) violations.push(`${stuck} sessions still wait for a verdict that was lost.`);
    // A new process shows what is on the disk, and not what the old one remembers.
    await server.kill();
    server = spawnServe(dataDir, key);
    served = await serving(server);
    const audit = await ledger.audit(dataDir, served);
    const figures = {
      Disk: disk.method,
      "Times full": rounds,
      "Purchases refused with 503": refused,
      "Approved with room again": recovered,
    };
    return {
      figures: { ...figures, ...audit.figures },
      violations: [...violations, ...audit.violations],
    };
  } finally {
    await server.kill();
  }
}

/** The disk fills just before a purchase's last photo. Null if `openDisk` finds no way to fill one. */
export async function runFullDisk(
  openDisk: (folder: string) => Disk | null,
  rounds: number,
  seed: string,
): Promise<Outcome | null> {
  const dataDir = await temporaryFolder();
  const disk = openDisk(dataDir);
  try {
    return disk && (await fillAndFree(dataDir, disk, rounds, seed));
  } finally {
    disk?.close();
    await removeFolder(dataDir);
  }
}

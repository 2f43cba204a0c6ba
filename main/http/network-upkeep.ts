import { tryLock } from "../backup/lock.ts";
import { RUN_LOCK, type Run, writeRun } from "../doctor/run.ts";
import type { Db } from "../store/schema.ts";
import type { Cleanup } from "./cleanup.ts";
import type { VerifierLog } from "./log.ts";
import { repeat } from "./repeat.ts";
import type { Terminal } from "./terminal.ts";

/** How late a new address or a renewed certificate is noticed. */
export const NETWORK_CHECK_MS = 10_000;
/** A look-up may leave the machine, so it is made less often. */
const CHECKS_PER_LOOK_UP = 6;

async function kioskLanes(db: Db): Promise<string[]> {
  const rows = await db.selectFrom("kiosks").select("lane").distinct().orderBy("lane").execute();
  return rows.map(({ lane }) => lane);
}

export async function kioskDisplays({ store, registry }: Terminal): Promise<Run["displays"]> {
  const displays: Run["displays"][number][] = [];
  for (const lane of await kioskLanes(store.db)) {
    const { display } = await registry.lanes.get(lane);
    if (display) displays.push({ lane, ...display });
  }
  return displays;
}

/** Ends the kiosks' long polls, so that they show a new link or a new name at once. */
export async function refreshKiosks({ store, registry }: Terminal): Promise<void> {
  for (const lane of await kioskLanes(store.db)) await registry.lanes.changed(lane);
}

/** Resolves after a first round, whose failure is logged like that of any other. */
export async function startNetworkUpkeep(
  terminal: Terminal,
  log: VerifierLog,
  cleanup: Cleanup,
  checkEveryMs: number,
): Promise<void> {
  const { network, dataDir } = terminal;
  let links = "";
  let written = "";
  let releaseRun: (() => void) | null = null;
  cleanup.defer(() => releaseRun?.());

  async function round(): Promise<void> {
    await network.refresh();
    const urls = { phoneUrl: network.status.phone.url, staffUrl: terminal.networkStaffUrl() };
    const current = JSON.stringify([urls, terminal.selfSigned()]);
    if (links !== "" && links !== current) {
      log({ type: "network-changed", ...urls });
      await refreshKiosks(terminal);
    }
    links = current;
    if (terminal.store.cluster) {
      releaseRun ??= tryLock(dataDir, RUN_LOCK);
      if (!releaseRun) return;
    }
    const run = await terminal.describeRun();
    if (written !== JSON.stringify(run)) await writeRun(dataDir, run);
    written = JSON.stringify(run);
  }

  await round().catch((error: unknown) => log({ type: "task-failed", task: "network", error }));
  cleanup.defer(repeat("network", checkEveryMs, log, round));
  cleanup.defer(
    repeat("network", CHECKS_PER_LOOK_UP * checkEveryMs, log, () => network.checkHostName()),
  );
}

import { BackupKeeper } from "../backup/keeper.ts";
import { LOOK_EVERY_MS, SETTLE_MS } from "../backup/limits.ts";
import type { Store } from "../store/open.ts";
import { repeat } from "./repeat.ts";
import type { Terminal } from "./terminal.ts";

const keepers = new WeakMap<Store, BackupKeeper>();

/** A verifier has one, which its schedule and all its listeners share. */
export function backupKeeper(terminal: Terminal): BackupKeeper {
  const keeper = keepers.get(terminal.store) ?? new BackupKeeper(terminal);
  keepers.set(terminal.store, keeper);
  return keeper;
}

/** The result stops it. */
export async function startBackupSchedule(terminal: Terminal): Promise<() => Promise<void>> {
  const keeper = backupKeeper(terminal);
  const settledAtMs = performance.now() + SETTLE_MS;
  const stopLooking = repeat("backup", LOOK_EVERY_MS, terminal.log, async () => {
    if (performance.now() >= settledAtMs) await keeper.look();
  });
  return async () => {
    await Promise.all([stopLooking(), keeper.close()]);
  };
}

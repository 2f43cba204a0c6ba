import type { Terminal } from "./terminal.ts";

/** The result stops it. */
export async function startBackupSchedule(_terminal: Terminal): Promise<() => Promise<void>> {
  return async () => {};
}

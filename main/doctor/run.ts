import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { NetworkStatus } from "../contract/settings.ts";
import { writePrivateFile } from "../store/data-folder.ts";

/** A verifier leaves this for `doctor`, which has no key to ask it with. It holds no secret. */
const RUN_FILE = "last-run.json";
/** Of a chain's verifiers in one folder, the one that holds this writes that file. */
export const RUN_LOCK = "last-run.lock";

const Run = z.object({
  /** As the flags gave them, where 0 is any. */
  askedPorts: z.object({ staff: z.int(), phone: z.int() }),
  /** That of the listener on loopback. */
  staffPort: z.int(),
  network: NetworkStatus,
  /** The room that each lane's kiosk has reported for a challenge, in device pixels. */
  displays: z.array(z.object({ lane: z.string(), width: z.int(), height: z.int() })),
});
export type Run = z.infer<typeof Run>;

export function writeRun(dataDir: string, run: Run): Promise<void> {
  return writePrivateFile(join(dataDir, RUN_FILE), `${JSON.stringify(run, null, 2)}\n`);
}

/** Null if there is none that can be read. */
export async function readRun(dataDir: string): Promise<Run | null> {
  try {
    return Run.parse(JSON.parse(await readFile(join(dataDir, RUN_FILE), "utf8")));
  } catch {
    return null;
  }
}

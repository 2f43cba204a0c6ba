// The entry of the process that does a backup's heavy work. It takes one job, replies and ends.
import { dirname } from "node:path";
import type { BackupTrouble } from "../contract/backup.ts";
import type { Lock, PassphraseLock } from "./encryption.ts";
import { troubleOf, writeError } from "./error.ts";
import type { BackupKey } from "./setting.ts";

interface ArchiveJob {
  readonly kind: "archive";
  readonly dataDir: string;
  readonly keysFile: string | undefined;
  readonly workDir: string;
  readonly to: string;
  readonly lock: Lock | null;
  readonly nowMs: number;
}

export type Job = ArchiveJob | { readonly kind: "key"; readonly lock: PassphraseLock };

export interface Results {
  readonly archive: null;
  readonly key: BackupKey;
}

export type JobReply =
  { readonly result: Results[Job["kind"]] } | { readonly trouble: BackupTrouble };

async function archive({ dataDir, keysFile, workDir, to, lock, nowMs }: ArchiveJob): Promise<null> {
  const { copyShop } = await import("./copy-shop.ts");
  const { pack } = await import("./pack.ts");
  const manifest = await copyShop(dataDir, workDir, nowMs, keysFile).catch((error: unknown) => {
    throw writeError(error, dataDir);
  });
  await pack(workDir, manifest, lock, to).catch((error: unknown) => {
    throw writeError(error, dirname(to));
  });
  return null;
}

async function answer(job: Job): Promise<JobReply> {
  try {
    if (job.kind === "archive") return { result: await archive(job) };
    return { result: await (await import("./encryption.ts")).makeBackupKey(job.lock) };
  } catch (error) {
    return { trouble: troubleOf(error) };
  }
}

process.once("disconnect", () => process.exit());
process.once("message", async (job: Job) => {
  process.send?.(await answer(job), () => process.exit());
});

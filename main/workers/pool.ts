import { availableParallelism } from "node:os";
import { extname } from "node:path";
import { Piscina } from "piscina";
// sharp must be loaded in the main thread first, or its library unloads with the last worker.
import "sharp";
import type { Analyst, Examination } from "./analyst.ts";
import type { Jobs, Task } from "./jobs.ts";

/** Two threads examine one photo. More would serve more lanes, at about 80 MB each. */
const THREADS = Math.min(4, Math.max(2, availableParallelism()));
/** Far beyond a 110-megapixel HEIC on a slow till. A worker that takes longer is replaced. */
const JOB_TIMEOUT_MS = 60_000;

export interface PoolOptions {
  /** The workers' entry module. Tests supply one that crashes or hangs. */
  readonly entry?: URL;
  readonly jobTimeoutMs?: number;
}

export async function startAnalyst({
  entry = new URL(`./jobs${extname(import.meta.filename)}`, import.meta.url),
  jobTimeoutMs = JOB_TIMEOUT_MS,
}: PoolOptions = {}): Promise<Analyst> {
  const pool = new Piscina<Task>({
    filename: entry.href,
    minThreads: THREADS,
    maxThreads: THREADS,
    // A worker that blocks while it waits for work would hold on to its last photo.
    atomics: "disabled",
  });
  // A crash already rejects the job that it hit, and Piscina starts a new worker.
  pool.on("error", () => {});

  function run<Job extends keyof Jobs>(
    job: Job,
    ...input: Parameters<Jobs[Job]>
  ): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    return pool.run({ job, input }, { signal: AbortSignal.timeout(jobTimeoutMs) });
  }

  // Loads every worker now, so that a broken installation fails at start-up.
  await Promise.all(Array.from({ length: THREADS }, () => run("decodePhoto", new Uint8Array())));

  return {
    draw: (challenge) => run("encodeChallenge", challenge),
    decode: (bytes) => run("decodePhoto", bytes),
    async examine(photo, challenge): Promise<Examination> {
      const [reading, residual] = await Promise.all([
        run("readChallenge", photo, challenge),
        run("extractResidual", photo),
      ]);
      return { reading, residual };
    },
    enrol: (residuals, others) => run("enrol", residuals, others),
    compare: (residuals, references) => run("compare", residuals, references),
    refine: (fingerprint, residuals) => run("refine", fingerprint, residuals),
    close: () => pool.destroy(),
  };
}

import { availableParallelism } from "node:os";
import { extname } from "node:path";
import { Mutex, Semaphore } from "async-mutex";
import { Piscina } from "piscina";
import type { Residual } from "../prnu/types.ts";
import { WindowThread } from "./window-thread.ts";
// sharp must be loaded in the main thread first, or its library unloads with the last worker.
import "sharp";
import { type Decoded, sniffFormat } from "../photo/decode.ts";
import { sharedResidual } from "../prnu/shared-residual.ts";
import type { Analyst, Examination } from "./analyst.ts";
import { HeicThread } from "./heic-thread.ts";
import type { Jobs, Task } from "./jobs.ts";
import { noteLitter, sweepCount } from "./litter.ts";
import { Lull } from "./lull.ts";
import { Spares } from "./spares.ts";

/** All of them share the work on one photo, and each takes about 60 MB. */
const THREADS = Math.min(4, Math.max(2, availableParallelism()));
/** Far beyond a 50-megapixel HEIC on a slow till. A worker that takes longer is replaced. */
const JOB_TIMEOUT_MS = 60_000;
/** Pixels live outside the heap, so V8's far larger default would only hold garbage. */
const YOUNG_HEAP_MB = 6;
/** Leaves the cores to the rest of the start-up, and still comes before the first customer. */
const WARM_UP_DELAY_MS = 1_000;
/** A refinement holds its session's residuals while it waits for a lull. */
const MAX_REFINEMENT_WAIT_MS = 1_000;
/** Enough for two lanes at once. */
const [SPARE_PHOTOS, SPARE_RESIDUALS] = [2, 12];

export interface PoolOptions {
  /** The workers' entry module. Tests supply one that crashes or hangs. */
  readonly entry?: URL;
  readonly jobTimeoutMs?: number;
}

export async function startAnalyst({
  entry = new URL(`./jobs${extname(import.meta.filename)}`, import.meta.url),
  jobTimeoutMs = JOB_TIMEOUT_MS,
}: PoolOptions = {}): Promise<Analyst> {
  const [unhurried, searches] = [new Mutex(), new Mutex()];
  const lull = new Lull();
  let rehearsed = false;
  const heic = new HeicThread(jobTimeoutMs);
  const windows = new WindowThread(jobTimeoutMs);
  // Jobs wait here, so that one behind a hung job does not use up its own time.
  const threads = new Semaphore(THREADS);
  const [sparePhotos, spareResiduals] = [new Spares(SPARE_PHOTOS), new Spares(SPARE_RESIDUALS)];
  const pool = new Piscina<Task>({
    filename: entry.href,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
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
    return threads.runExclusive(() =>
      pool.run({ job, input, sweeps: sweepCount() }, { signal: AbortSignal.timeout(jobTimeoutMs) }),
    );
  }

  function onEveryThread<T>(start: () => Promise<T>): Promise<T[]> {
    return Promise.all(Array.from({ length: THREADS }, start));
  }

  function inLull<T>(start: () => Promise<T>): Promise<T> {
    const dueMs = performance.now() + MAX_REFINEMENT_WAIT_MS;
    // One at a time, so that a thread is always free for the next photo.
    return unhurried.runExclusive(async () => {
      await lull.next(() => performance.now() > dueMs);
      return start();
    });
  }

  /** All searches share one thread, in jobs of milliseconds, so that no purchase waits for them. */
  function forSearch<T>(start: () => Promise<T>): Promise<T> {
    return lull.during(searches.runExclusive(start));
  }

  // Loads every worker now, so that a broken installation fails at start-up.
  await onEveryThread(() => run("decodePhoto", new Uint8Array())).catch(async (error: unknown) => {
    await pool.destroy();
    throw error;
  });
  // A failure costs only the first photo's speed.
  const warmUp = setTimeout(
    () => onEveryThread(() => run("warmUp")).catch(() => undefined),
    WARM_UP_DELAY_MS,
  );

  return {
    draw: (challenge) => lull.during(run("encodeChallenge", challenge)),
    weigh: (bytes) =>
      lull.during(
        sniffFormat(bytes) === "heic" ? heic.run("weighPhoto", bytes) : run("weighPhoto", bytes),
      ),
    async decode(bytes): Promise<Decoded> {
      // If the job fails, its thread may still write to this. It is then never used again.
      const spare = sparePhotos.take(0);
      const decoded = await lull.during(
        sniffFormat(bytes) === "heic"
          ? heic.run("decodePhoto", bytes, spare)
          : run("decodePhoto", bytes, spare),
      );
      if (!decoded.ok) void sparePhotos.give(new Uint8Array(spare, 0, 0));
      else if (decoded.photo.data.length > spare.byteLength) noteLitter(spare.byteLength);
      return decoded;
    },
    async examine(photo, challenge, extent = "frame"): Promise<Examination> {
      const shared = sharedResidual(photo, (bytes) => spareResiduals.take(bytes));
      const fills = Array.from({ length: THREADS - 1 }, () => run("fillResidual", photo, shared));
      // Last, so that it goes to a thread that did not decode. Collecting decoded photos costs a
      // thread its optimised code, and reading is the job with most JavaScript.
      const reads = run("readAndFill", photo, challenge, shared, extent);
      // After a failure too, no job may be left at a photo that the caller then releases.
      await lull.during(Promise.allSettled([reads, ...fills]));
      const [reading] = await Promise.all([reads, ...fills]);
      return { reading, residual: shared.residual };
    },
    enrol: (residuals, others) => lull.during(run("enrol", residuals, others)),
    compare: (residuals, references) => lull.during(run("compare", residuals, references)),
    refine: (fingerprint, residuals) => inLull(() => run("refine", fingerprint, residuals)),
    digest: (fingerprint) => inLull(() => run("makeDigest", fingerprint)),
    prepareSearch: (fingerprint) => forSearch(() => run("prepareSearch", fingerprint)),
    tally: (...input) => forSearch(() => run("tallyDigests", ...input)),
    resemble: (...input) => forSearch(() => run("resemble", ...input)),
    expectRecording(move): void {
      if (rehearsed) return;
      rehearsed = true;
      // A failure costs only the first recording's speed.
      inLull(() => onEveryThread(() => run("rehearseWatching", move))).catch(() => undefined);
    },
    watch: (bytes, move) => lull.during(run("watchRecording", bytes, move)),
    expectWindow: () => windows.warmUp(),
    readWindow: (photo) => windows.read(photo),
    async extract(photo): Promise<Residual> {
      const shared = sharedResidual(photo, (bytes) => spareResiduals.take(bytes));
      await lull.during(onEveryThread(() => run("fillResidual", photo, shared)));
      return shared.residual;
    },
    release(spent): void {
      void ("weights" in spent ? spareResiduals : sparePhotos).give(spent.data);
    },
    isUp: () => pool.threads.length > 0,
    async close(): Promise<void> {
      clearTimeout(warmUp);
      await Promise.all([pool.destroy(), heic.close(), windows.close()]);
    },
  };
}

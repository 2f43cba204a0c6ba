import { extname } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Mutex } from "async-mutex";
import { Piscina } from "piscina";
import type { HeicJobs, HeicTask } from "./heic-jobs.ts";

const ENTRY = new URL(`./heic-jobs${extname(import.meta.filename)}`, import.meta.url);
/** libheif takes about 7 bytes a pixel, and decodes a file before it checks the size that it names. */
export const MAX_WASM_BYTES: number = 512 * 1024 * 1024;
const WASM_PAGE_BYTES = 64 * 1024;
/** Of files and pixels together: several 12-megapixel photos, or one large one. */
const RETIRE_AFTER_BYTES = 48 * 1024 * 1024;
/** Outlasts the pause between a customer's photos. */
const IDLE_MS = 60_000;

/**
 * libheif's memory never shrinks, and keeps a copy of every file whose index it refused. So it has
 * a thread of its own, which is replaced after a refusal or much work, and holds up no other format.
 */
export class HeicThread {
  readonly #turns = new Mutex();
  readonly #timeoutMs: number;
  #pool: Piscina<HeicTask> | null = null;
  #bytesSeen = 0;
  #closed = false;

  constructor(timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
    // V8 has this limit only for the whole process. No other module comes near it.
    setFlagsFromString(`--wasm-max-mem-pages=${MAX_WASM_BYTES / WASM_PAGE_BYTES}`);
  }

  run<Job extends keyof HeicJobs>(
    job: Job,
    ...input: HeicTask["input"]
  ): Promise<Awaited<ReturnType<HeicJobs[Job]>>> {
    return this.#turns.runExclusive(async () => {
      if (this.#closed) throw new Error("The HEIC thread is closed.");
      this.#pool ??= new Piscina<HeicTask>({
        filename: ENTRY.href,
        minThreads: 0,
        maxThreads: 1,
        idleTimeout: IDLE_MS,
        atomics: "disabled",
      })
        // A crash already rejects the job that it hit.
        .on("error", () => {});
      let sound = false;
      try {
        const result = await this.#pool.run(
          { job, input },
          { signal: AbortSignal.timeout(this.#timeoutMs) },
        );
        sound = result.ok;
        this.#bytesSeen += input[0].length + (result.photo?.data.length ?? 0);
        return result;
      } finally {
        if (!sound || this.#bytesSeen > RETIRE_AFTER_BYTES) await this.#retire();
      }
    });
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.#retire();
  }

  async #retire(): Promise<void> {
    const pool = this.#pool;
    this.#pool = null;
    this.#bytesSeen = 0;
    await pool?.destroy();
  }
}

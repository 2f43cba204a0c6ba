import { extname } from "node:path";
import { Mutex } from "async-mutex";
import { Piscina } from "piscina";
import type { WindowReading } from "../address-bar/types.ts";
import type { Photo } from "../photo/image.ts";

const ENTRY = new URL(`./window-jobs${extname(import.meta.filename)}`, import.meta.url);
/** Outlasts a sign-in's wait for its photos. */
const IDLE_MS = 300_000;

/**
 * The OCR model's memory never shrinks, and sign-ins are rare. So it has a thread of its own, which
 * ends when it is idle, and which no purchase waits for.
 */
export class WindowThread {
  readonly #turns = new Mutex();
  readonly #timeoutMs: number;
  #pool: Piscina<Photo | null> | null = null;
  #closed = false;

  constructor(timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
  }

  read(photo: Photo): Promise<WindowReading> {
    return this.#run(photo);
  }

  /** A failure costs only the photo's speed. */
  warmUp(): void {
    if (!this.#turns.isLocked()) this.#run(null).catch(() => undefined);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#pool?.destroy();
  }

  #run(photo: Photo | null): Promise<WindowReading> {
    return this.#turns.runExclusive(() => {
      if (this.#closed) throw new Error("The address bar's thread is closed.");
      this.#pool ??= new Piscina<Photo | null>({
        filename: ENTRY.href,
        minThreads: 0,
        maxThreads: 1,
        idleTimeout: IDLE_MS,
        atomics: "disabled",
      })
        // A crash already rejects the job that it hit.
        .on("error", () => {});
      return this.#pool.run(photo, { signal: AbortSignal.timeout(this.#timeoutMs) });
    });
  }
}

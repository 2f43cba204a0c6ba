import { extname } from "node:path";
import { Piscina } from "piscina";
import { errorCode } from "../../store/startup-error.ts";
import type { ReadResult, ReadTask } from "./read.ts";

const MAX_HEAP_MB = 768;
const MAX_READ_MS = 90_000;

/** On a thread of its own, so that the tills neither wait for a file nor fall with it. */
export async function readOnThread(task: ReadTask, stopping: AbortSignal): Promise<ReadResult> {
  const thread = new Piscina<ReadTask, ReadResult>({
    filename: new URL(`./read${extname(import.meta.filename)}`, import.meta.url).href,
    minThreads: 0,
    maxThreads: 1,
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
  });
  // A crash also rejects the task.
  thread.on("error", () => {});
  const late = AbortSignal.timeout(MAX_READ_MS);
  try {
    return await thread.run(task, { signal: AbortSignal.any([late, stopping]) });
  } catch (error) {
    if (!late.aborted && errorCode(error) !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
    const message = "The file is too complex to read. Copy the customers into a new one.";
    return { ok: false, message, question: null };
  } finally {
    await thread.destroy();
  }
}

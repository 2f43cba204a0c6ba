import { collectGarbage } from "./garbage.ts";

/** Honest traffic reuses its buffers, and seldom gets here. */
const SWEEP_BYTES = 96 * 1024 * 1024;
/** Lets the request that dropped the last buffer end, and let go of it. */
const SWEEP_DELAY_MS = 20;

let litterBytes = 0;
let sweeps = 0;

/**
 * Notes shared memory that will not be used again. V8 would let it pile up without end, so enough
 * of it is worth one pause of the event loop.
 */
export function noteLitter(bytes: number): void {
  litterBytes += bytes;
  if (litterBytes < SWEEP_BYTES) return;
  litterBytes = 0;
  sweeps++;
  setTimeout(collectGarbage, SWEEP_DELAY_MS).unref();
}

/** A buffer is freed once every thread that saw it has collected, so workers follow this count. */
export function sweepCount(): number {
  return sweeps;
}

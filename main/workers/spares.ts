import { setImmediate as nextTurn } from "node:timers/promises";
import { noteLitter } from "./litter.ts";

/** Wiping this much takes about a millisecond. */
const WIPE_STEP_BYTES = 4 * 1024 * 1024;

async function wipe(buffer: SharedArrayBuffer, length: number): Promise<void> {
  for (let at = 0; at < length; at += WIPE_STEP_BYTES) {
    await nextTurn();
    const stepBytes = Math.min(WIPE_STEP_BYTES, length - at);
    // Shared memory is filled one element at a time, so wide elements are quicker.
    new Int32Array(buffer, at, stepBytes >> 2).fill(0);
    new Uint8Array(buffer, at, stepBytes).fill(0, stepBytes & ~3);
  }
}

/**
 * Shared buffers that wait for their next use. A dropped one is freed only when every thread that
 * saw it has collected its garbage, and a new one pays a page fault for every 4 kB.
 */
export class Spares {
  readonly #maxBuffers: number;
  readonly #buffers: SharedArrayBuffer[] = [];

  constructor(maxBuffers: number) {
    this.#maxBuffers = maxBuffers;
  }

  /** All zeros, and at least this long. */
  take(minBytes: number): SharedArrayBuffer {
    const spare = this.#buffers.pop();
    if (spare && spare.byteLength >= minBytes) return spare;
    noteLitter(spare?.byteLength ?? 0);
    return new SharedArrayBuffer(minBytes);
  }

  /**
   * Wipes a buffer and keeps it. `used` covers all that was written to it. Give it once, and only
   * when no thread will use it again.
   */
  async give(used: ArrayBufferView): Promise<void> {
    const { buffer } = used;
    if (!(buffer instanceof SharedArrayBuffer)) return;
    await wipe(buffer, used.byteOffset + used.byteLength);
    if (this.#buffers.length < this.#maxBuffers) this.#buffers.push(buffer);
    else noteLitter(buffer.byteLength);
  }
}

import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

type Collector = (options?: { type: "minor" }) => void;

let collector: Collector | undefined;

function loadCollector(): Collector {
  setFlagsFromString("--expose-gc");
  return runInNewContext("gc") as Collector;
}

/**
 * For a verifier's process, before it loads the rest. By V8's defaults each photo sets off a full
 * collection in the main thread and in a worker, which takes a fifth of a verdict's time: the old
 * heap's headroom is less than one decoded photo, and less than a young heap that has grown to 60 MB.
 */
export function tuneHeaps(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--heap-growing-percent=120");
}

/**
 * Collects all of this thread's garbage. V8 does not count shared memory as a reason to do so, and
 * dead photos would pile up. It can take 100 ms, so the verifier's event loop does it only when
 * litter.ts finds it worth that.
 */
export function collectGarbage(): void {
  collector ??= loadCollector();
  collector();
}

/** Frees what was allocated just now, such as a decoder's output, in a millisecond or two. */
export function collectYoungGarbage(): void {
  collector ??= loadCollector();
  collector({ type: "minor" });
}

/** Frees megabytes now that would wait for a full collection. They must have a buffer to themselves. */
export function discard({ buffer, byteLength }: Uint8Array): void {
  if (buffer instanceof ArrayBuffer && buffer.byteLength === byteLength) buffer.transfer(0);
}

import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

type Collector = (options?: { type: "minor" }) => void;

let collector: Collector | undefined;

function loadCollector(): Collector {
  setFlagsFromString("--expose-gc");
  return runInNewContext("gc") as Collector;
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

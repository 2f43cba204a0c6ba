import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

let collector: (() => void) | undefined;

/**
 * Collects this thread's garbage now. Shared memory is freed only once every thread that saw it has
 * collected it, and V8 does not count it as a reason to do so: dead photos would pile up.
 */
export function collectGarbage(): void {
  if (!collector) {
    setFlagsFromString("--expose-gc");
    collector = runInNewContext("gc") as () => void;
  }
  collector();
}

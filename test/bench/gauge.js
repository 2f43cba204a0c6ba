// Loaded into the verifier's process with --import. It answers each message with a reading.
// It is JavaScript, since a type stripper in every thread would add to the memory that it measures.
import { existsSync, readFileSync } from "node:fs";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { isMainThread } from "node:worker_threads";

const STATUS = "/proc/self/status";

/** On Linux, `maxRSS` starts from the parent's size, and the parent here holds whole sensors. */
function peakBytes() {
  const ownPeak = existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8")) : null;
  return 1024 * Number(ownPeak?.[1] ?? process.resourceUsage().maxRSS);
}

if (isMainThread) {
  const delays = monitorEventLoopDelay({ resolution: 2 });
  delays.enable();
  process.on("message", () => {
    const { user, system } = process.cpuUsage();
    const cpuMs = (user + system) / 1000;
    process.send?.({ peakBytes: peakBytes(), longestStallMs: delays.max / 1e6, cpuMs });
    delays.reset();
  });
}

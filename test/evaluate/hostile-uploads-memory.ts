import { readFileSync } from "node:fs";
import type { ServeProcess } from "../support/serve-process.ts";

export const CAP_BYTES = 1.5e9;
const WATCH_MS = 20;

/** The kernel's own high-water mark, so no peak falls between two readings. Null without /proc. */
function readPeakBytes(pid: number): number | null {
  try {
    const kilobytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
    return kilobytes ? 1024 * Number(kilobytes) : null;
  } catch {
    return null;
  }
}

/**
 * Kills the process once its resident memory has passed the cap, as a cgroup would. The result
 * stops the watch and gives the peak. RLIMIT_DATA is no use here: it counts address space that
 * was never touched, and makes an allocation fail, which would pass for a refused file.
 */
export function capMemory(server: ServeProcess): () => number | null {
  let peakBytes: number | null = null;
  function check(): void {
    if (server.alive()) peakBytes = readPeakBytes(server.pid) ?? peakBytes;
    if (peakBytes !== null && peakBytes > CAP_BYTES) void server.kill();
  }
  const watch = setInterval(check, WATCH_MS).unref();
  return () => {
    clearInterval(watch);
    check();
    return peakBytes;
  };
}

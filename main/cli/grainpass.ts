#!/usr/bin/env node
// The installed command. It runs on any Node from 20 on, so it imports nothing but Node's own
// modules until it knows that the runtime is new enough.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { dirname, join } from "node:path";

/** better-sqlite3 crashes on anything older. */
const OLDEST_NODE = 22;

function pinnedNode(): string {
  const manifest = createRequire(import.meta.url).resolve("node/package.json");
  const { bin } = JSON.parse(readFileSync(manifest, "utf8")) as { bin: { node: string } };
  return join(dirname(manifest), bin.node);
}

function handOver(): void {
  const child = spawn(pinnedNode(), process.argv.slice(1), {
    // The channel closes when this process dies, however it dies, and `serve` then stops.
    stdio: ["inherit", "inherit", "inherit", "ipc"],
  });
  child.on("message", (message) => process.send?.(message));
  process.on("disconnect", () => child.kill());
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => child.kill(signal));
  }
  child.on("error", ({ message }) => {
    process.stderr.write(
      `grainpass: Node ${OLDEST_NODE} or later is needed, and the packaged one did not start ` +
        `(${message}). Run "npm rebuild node", or install a newer Node.\n`,
    );
    process.exit(1);
  });
  child.on("exit", (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
}

if (Number.parseInt(process.versions.node, 10) >= OLDEST_NODE) await import("./main.ts");
else handOver();

#!/usr/bin/env node
// The installed command. It runs on any Node from 20 on, so it imports nothing but Node's own
// modules until it knows that the runtime is new enough.
import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { dirname, join } from "node:path";

/** better-sqlite3 crashes on anything older. */
const OLDEST_NODE = 22;
/** The version that is packaged, and that the tests run on. */
const TESTED_NODE = 24;

/** Null where npm has not run the `node` package's install script, which fetches the binary. */
function pinnedNode(): string | null {
  const manifest = createRequire(import.meta.url).resolve("node/package.json");
  const { bin } = JSON.parse(readFileSync(manifest, "utf8")) as { bin: { node: string } };
  const binary = join(dirname(manifest), bin.node);
  return existsSync(binary) ? binary : null;
}

function giveUp(cause: string): never {
  process.stderr.write(
    `grainpass: Node ${OLDEST_NODE} or later is needed, and the packaged one ${cause}. ` +
      'Run "npm rebuild node" where Grainpass was installed, with -g if it was installed so, ' +
      "or install a newer Node.\n",
  );
  process.exit(1);
}

function handOver(node: string): void {
  const child = spawn(node, process.argv.slice(1), {
    // The channel closes when this process dies, however it dies, and `serve` then stops.
    stdio: ["inherit", "inherit", "inherit", "ipc"],
  });
  child.on("message", (message) => process.send?.(message));
  process.on("disconnect", () => child.kill());
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => child.kill(signal));
  }
  child.on("error", ({ message }) => giveUp(`did not start (${message})`));
  child.on("exit", (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
}

const major = Number.parseInt(process.versions.node, 10);
const pinned = major < TESTED_NODE ? pinnedNode() : null;
if (pinned) handOver(pinned);
else if (major >= OLDEST_NODE) await import("./main.ts");
else giveUp("is missing, because npm has not run its install script");

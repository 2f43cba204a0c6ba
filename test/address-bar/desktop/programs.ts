import { type ChildProcess, execFile } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";

export const run = promisify(execFile);

/** Only ends a hung browser: on a busy machine Firefox takes half a minute to start. */
const PATIENCE_MS = 120_000;

/** Asks until the answer is truthy. */
export async function until<T>(what: string, ask: () => T | Promise<T>): Promise<NonNullable<T>> {
  const deadlineMs = Date.now() + PATIENCE_MS;
  while (Date.now() < deadlineMs) {
    const answer = await ask();
    if (answer) return answer;
    await sleep(80);
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

/** Returns what ends a `detached` child and its own children. They also end with this process. */
export function supervise(child: ChildProcess, signal: NodeJS.Signals): () => Promise<void> {
  const end = (): void => void process.kill(-child.pid, signal);
  // By default a signal would end this process without its exit event.
  const exit = (): void => process.exit(130);
  let isRunning = true;
  process.on("exit", end).on("SIGINT", exit).on("SIGTERM", exit);
  const ended = once(child, "exit").finally(() => {
    isRunning = false;
    process.off("exit", end).off("SIGINT", exit).off("SIGTERM", exit);
  });
  return async () => {
    if (isRunning) end();
    await ended;
  };
}

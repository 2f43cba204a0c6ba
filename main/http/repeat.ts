import type { Log, LogEvent } from "../store/events.ts";

type Task = Extract<LogEvent, { type: "task-failed" }>["task"];

/** A failure that comes again and again is logged only so often. */
const REMIND_MS = 60_000;

/** Runs `work` at intervals, never twice at once. The result stops it and waits for a run under way. */
export function repeat(
  task: Task,
  intervalMs: number,
  log: Log,
  work: () => Promise<void>,
): () => Promise<void> {
  let running: Promise<void> | null = null;
  let told: { readonly cause: string; readonly atMs: number } | null = null;
  function failed(error: unknown): void {
    const [cause, atMs] = [String(error), performance.now()];
    if (told?.cause === cause && atMs - told.atMs < REMIND_MS) return;
    told = { cause, atMs };
    log({ type: "task-failed", task, error });
  }
  const timer = setInterval(() => {
    running ??= work()
      .then(() => {
        told = null;
      }, failed)
      .finally(() => {
        running = null;
      });
  }, intervalMs);
  return async (): Promise<void> => {
    clearInterval(timer);
    await running;
  };
}

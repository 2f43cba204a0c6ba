import type { Log, LogEvent } from "../store/events.ts";

type Task = Extract<LogEvent, { type: "task-failed" }>["task"];

/** Runs `work` at intervals, never twice at once. The result stops it and waits for a run under way. */
export function repeat(
  task: Task,
  intervalMs: number,
  log: Log,
  work: () => Promise<void>,
): () => Promise<void> {
  let running: Promise<void> | null = null;
  const timer = setInterval(() => {
    running ??= work()
      .catch((error: unknown) => log({ type: "task-failed", task, error }))
      .finally(() => {
        running = null;
      });
  }, intervalMs);
  return async (): Promise<void> => {
    clearInterval(timer);
    await running;
  };
}

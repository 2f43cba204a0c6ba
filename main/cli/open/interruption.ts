/** Aborts when the process is asked to end, which then waits until it has cleaned up. */
export function interruption(): AbortSignal {
  const interrupted = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"])
    process.on(signal, () => interrupted.abort());
  // After a hand-over to the pinned Node, this is the only sign that the command was killed.
  process.on("disconnect", () => interrupted.abort());
  process.channel?.unref();
  return interrupted.signal;
}

export function whenAborted(signal: AbortSignal): Promise<void> {
  if (signal.aborted) return Promise.resolve();
  return new Promise((resolve) =>
    signal.addEventListener("abort", () => resolve(), { once: true }),
  );
}

import { destination, type Logger, pino } from "pino";
import type { Log, LogEvent } from "../store/events.ts";

const LEVELS: Readonly<Record<LogEvent["type"], "info" | "warn" | "error">> = {
  listening: "info",
  "certificate-generated": "info",
  "session-ended": "info",
  "trial-stopped": "warn",
  "trial-photo-dropped": "warn",
  "analysis-failed": "error",
  "request-failed": "error",
  "task-failed": "error",
};

export function standardErrorLogger(): Logger {
  return pino(
    { base: null, timestamp: pino.stdTimeFunctions.isoTime },
    destination({ fd: 2, sync: true }),
  );
}

/** Only the stack: an error's other properties may hold the data that caused it. */
function describe(error: unknown): string {
  return error instanceof Error ? (error.stack ?? error.message) : `A thrown ${typeof error}`;
}

export function logTo(logger: Logger): Log {
  return ({ type, ...fields }: LogEvent): void => {
    logger[LEVELS[type]](
      "error" in fields ? { ...fields, error: describe(fields.error) } : fields,
      type,
    );
  };
}

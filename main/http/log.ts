import { destination, type Logger, pino } from "pino";
import type { NetworkLogEvent } from "../store/events/settings.ts";
import type { LogEvent } from "../store/events.ts";

type OperationLine =
  | { readonly type: "database-lost"; readonly error: unknown }
  | { readonly type: "database-back"; readonly seconds: number; readonly failures: number }
  | { readonly type: "draining" | "drained" | "drain-cut-short" };

type Line = LogEvent | NetworkLogEvent | OperationLine;
export type VerifierLog = (line: Line) => void;

const LEVELS: Readonly<Record<Line["type"], "info" | "warn" | "error">> = {
  listening: "info",
  "network-changed": "info",
  "network-problem": "warn",
  "certificate-installed": "info",
  "certificate-problem": "warn",
  "certificate-generated": "info",
  "certificate-expiring": "warn",
  "session-ended": "info",
  "trial-stopped": "warn",
  "trial-photo-dropped": "warn",
  "analysis-failed": "error",
  "request-failed": "error",
  "task-failed": "error",
  "database-lost": "error",
  "database-back": "info",
  draining: "info",
  drained: "info",
  "drain-cut-short": "warn",
};

const MAX_UNWRITTEN_BYTES = 1024 * 1024;

export function standardErrorLogger(): Logger {
  // A log on a full disk loses lines, but must neither stop the verifier nor fill its memory.
  const stream = destination({ fd: 2, sync: true, maxLength: MAX_UNWRITTEN_BYTES }).on(
    "error",
    () => undefined,
  );
  return pino({ base: null, timestamp: pino.stdTimeFunctions.isoTime }, stream);
}

/** Only the stack: an error's other properties may hold the data that caused it. */
function describe(error: unknown): string {
  // A connection that failed at each of a name's addresses has no message of its own.
  if (error instanceof AggregateError && !error.message) return describe(error.errors[0]);
  return error instanceof Error ? (error.stack ?? error.message) : `A thrown ${typeof error}`;
}

export function logTo(logger: Logger): VerifierLog {
  return ({ type, ...fields }: Line): void => {
    logger[LEVELS[type]](
      "error" in fields ? { ...fields, error: describe(fields.error) } : fields,
      type,
    );
  };
}

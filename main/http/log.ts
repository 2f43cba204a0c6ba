import { destination, type Logger, pino } from "pino";
import type { NetworkLogEvent } from "../store/events/settings.ts";
import type { LogEvent } from "../store/events.ts";

type Line = LogEvent | NetworkLogEvent;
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

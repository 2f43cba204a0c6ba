import { errorCode } from "../store/startup-error.ts";
import { UsageError } from "./usage-error.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "There is no such file.",
  EISDIR: "This is a folder.",
  EACCES: "The file may not be read.",
  EBUSY: "Another program has the file open. Close it there.",
};

export function unreadable(path: string, error: unknown): UsageError {
  const code = errorCode(error);
  return new UsageError(`${path}: ${CAUSES[code] ?? `The file cannot be read (${code}).`}`);
}

export type StartupProblem =
  | "unwritable-folder"
  | "folder-in-use"
  | "damaged-database"
  | "unusable-database"
  | "unknown-shop"
  | "newer-database"
  | "missing-keys"
  | "wrong-keys"
  | "port-in-use"
  | "cannot-listen";

/** Something that the operator can put right. The message says what, and how. */
export class StartupError extends Error {
  override readonly name = "StartupError";
  readonly problem: StartupProblem;

  constructor(problem: StartupProblem, message: string) {
    super(message);
    this.problem = problem;
  }
}

/** The code of a system or SQLite error, such as `ENOENT`. */
export function errorCode(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "unknown";
}

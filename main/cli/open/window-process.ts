import { spawn } from "node:child_process";

export interface WindowEnd {
  /** Null if it could not be started or was ended by a signal. */
  readonly exitCode: number | null;
  /** Whether it ended before a person could have used it. */
  readonly early: boolean;
}

export interface WindowProcess {
  readonly ended: Promise<WindowEnd>;
  close(): Promise<void>;
}

const EARLY_MS = 5000;
const CLOSE_PATIENCE_MS = 10_000;

/** Runs Electron or a browser. */
export function startWindowProcess(
  program: string,
  args: readonly string[],
  { env, output = "ignore" }: { env?: NodeJS.ProcessEnv; output?: "ignore" | "inherit" } = {},
): WindowProcess {
  const startedAtMs = performance.now();
  const child = spawn(program, args, { env, stdio: ["ignore", output, output] });
  const ended = new Promise<WindowEnd>((resolve) => {
    const end = (exitCode: number | null): void =>
      resolve({ exitCode, early: performance.now() - startedAtMs < EARLY_MS });
    child.once("exit", end).on("error", () => end(null));
  });
  async function close(): Promise<void> {
    if (child.pid === undefined) return;
    child.kill();
    const hung = setTimeout(() => child.kill("SIGKILL"), CLOSE_PATIENCE_MS);
    await ended;
    clearTimeout(hung);
  }
  return { ended, close };
}

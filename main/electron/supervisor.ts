import { type ChildProcess, spawn } from "node:child_process";
import { z } from "zod";
import { restartDelayMs } from "./back-off.ts";

const Ready = z.object({
  type: z.literal("ready"),
  staffUrl: z.url(),
  phoneUrl: z.url(),
  /** Proves for a few minutes that its holder started the verifier. */
  terminalPass: z.string().default(""),
});
export type Addresses = Omit<z.infer<typeof Ready>, "type">;

export interface Supervision {
  /** A real Node runtime: sharp crashes inside Electron's. */
  readonly nodePath: string;
  readonly args: readonly string[];
  readonly environment?: NodeJS.ProcessEnv;
  /** Called after every start, since a restart may move the listeners. */
  onReady?(addresses: Addresses): void;
  onCrash?(cause: string, delayMs: number): void;
  /** A verifier that takes longer than this to start or to stop is killed. */
  readonly patienceMs?: number;
}

export type FirstStart =
  | { readonly ok: true; readonly addresses: Addresses }
  | { readonly ok: false; readonly exitCode: number; readonly message: string };

export interface Supervisor {
  readonly firstStart: Promise<FirstStart>;
  stop(): Promise<void>;
}

const PATIENCE_MS = 60_000;
/** Enough of the verifier's last words to explain a failed start in a dialog. */
const KEPT_ERROR_CHARS = 1500;

/**
 * Runs the verifier and restarts it whenever it ends. A first start that fails is not repeated:
 * a wrong flag or a port in use needs a person.
 */
export function superviseVerifier(supervision: Supervision): Supervisor {
  const { nodePath, args, patienceMs = PATIENCE_MS } = supervision;
  const firstStart = Promise.withResolvers<FirstStart>();
  let running: { child: ChildProcess; ended: Promise<void> } | null = null;
  let restart: NodeJS.Timeout | undefined;
  let everReady = false;
  let stopping = false;
  let delayMs = 0;

  function start(): void {
    const child = spawn(nodePath, args, {
      env: supervision.environment,
      stdio: ["ignore", "inherit", "pipe", "ipc"],
      windowsHide: true,
    });
    const ended = Promise.withResolvers<void>();
    const hung = setTimeout(() => child.kill("SIGKILL"), patienceMs);
    let readyAtMs: number | null = null;
    let lastWords = "";
    running = { child, ended: ended.promise };

    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      process.stderr.write(text);
      lastWords = (lastWords + text).slice(-KEPT_ERROR_CHARS);
    });
    child.on("message", (message) => {
      const ready = Ready.safeParse(message);
      if (!ready.success || stopping) return;
      clearTimeout(hung);
      readyAtMs = performance.now();
      everReady = true;
      const { type: _, ...addresses } = ready.data;
      supervision.onReady?.(addresses);
      firstStart.resolve({ ok: true, addresses });
    });

    function onEnd(cause: string, exitCode: number | null): void {
      if (running?.child !== child) return;
      running = null;
      clearTimeout(hung);
      ended.resolve();
      if (stopping || !everReady) {
        const message = lastWords.trim() || `The verifier did not start (${cause}).`;
        firstStart.resolve({ ok: false, exitCode: exitCode || 1, message });
        return;
      }
      delayMs = restartDelayMs(delayMs, readyAtMs === null ? 0 : performance.now() - readyAtMs);
      supervision.onCrash?.(cause, delayMs);
      restart = setTimeout(start, delayMs);
    }
    child.on("error", (error) => child.pid === undefined && onEnd(error.message, null));
    // "close" comes after the last words have been read, but never once we closed the channel.
    child.on("close", (code, signal) => onEnd(signal ?? `exit code ${code}`, code));
    child.on("exit", (code) => stopping && onEnd("stopped", code));
  }

  async function stop(): Promise<void> {
    stopping = true;
    clearTimeout(restart);
    if (!running) return;
    const { child, ended } = running;
    if (child.exitCode !== null || child.signalCode !== null) return;
    // Closing the channel is the one polite request that also works on Windows.
    if (child.connected) child.disconnect();
    const hung = setTimeout(() => child.kill("SIGKILL"), patienceMs);
    await ended;
    clearTimeout(hung);
  }

  start();
  return { firstStart: firstStart.promise, stop };
}

import { spawn } from "node:child_process";
import { extname, join } from "node:path";
import { BackupError } from "./error.ts";
import type { Job, JobReply, Results } from "./job-process.ts";

const ENTRY = join(import.meta.dirname, `job-process${extname(import.meta.filename)}`);

/**
 * A process and not a thread: SQLite cannot be stopped in the middle of a snapshot, and a drive that
 * hangs would hold the pool threads that photos need. It has ended by the time this settles.
 */
export async function runJob<Asked extends Job>(
  job: Asked,
  signal: AbortSignal,
): Promise<Results[Asked["kind"]]> {
  const child = spawn(process.execPath, [ENTRY], {
    stdio: ["ignore", "ignore", "inherit", "ipc"],
    windowsHide: true,
    signal,
    killSignal: "SIGKILL",
  });
  const reply = await new Promise<JobReply | undefined>((ended) => {
    let received: JobReply | undefined;
    child.once("message", (message: JobReply) => {
      received = message;
    });
    // `close` follows a failure to start and an abort alike.
    child.on("error", () => undefined).once("close", () => ended(received));
    child.send?.(job, () => undefined);
  });
  if (!reply) throw new BackupError("interrupted", "The backup was stopped before its end.");
  if ("trouble" in reply) throw new BackupError(reply.trouble.problem, reply.trouble.message);
  return reply.result as Results[Asked["kind"]];
}

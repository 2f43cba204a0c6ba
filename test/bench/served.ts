import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile } from "node:fs/promises";
import { join } from "node:path";
import { CERTIFICATE_FILE } from "../../main/http/certificate.ts";
import { DIST } from "../../main/package-root.ts";
import { createApiKey } from "../../main/store/api-keys.ts";
import { openStore } from "../../main/store/open.ts";
import { StaffClient } from "../support/verifier.ts";

const LOOPBACK = ["--port", "0", "--phone-port", "0", "--phone-host", "127.0.0.1"];
/** The built command, as a shop runs it. From source, every thread would load a type stripper. */
const COMMAND = join(DIST, "main", "cli", "main.js");
const GAUGE = new URL("./gauge.js", import.meta.url).href;

export interface Reading {
  /** Of the whole process, since its start. */
  readonly peakBytes: number;
  /** Since the reading before. */
  readonly longestStallMs: number;
  /** Of all its threads, since its start. */
  readonly cpuMs: number;
}

export interface Served {
  readonly dataDir: string;
  readonly certificate: string;
  readonly staff: StaffClient;
  readonly phoneUrl: string;
  readonly startUpMs: number;
  read(): Promise<Reading>;
}

/** Runs `work` against a `serve` process with a new data folder. That process ends with this one. */
export async function withServer<T>(
  scratch: string,
  flags: readonly string[],
  work: (served: Served) => Promise<T>,
): Promise<T> {
  return withServerIn(await mkdtemp(join(scratch, "data-")), flags, work);
}

export async function withServerIn<T>(
  dataDir: string,
  flags: readonly string[],
  work: (served: Served) => Promise<T>,
): Promise<T> {
  const { db } = await openStore(dataDir);
  const key = await createApiKey(db, "bench", Date.now()).finally(() => db.destroy());
  const startMs = performance.now();
  const child: ChildProcess = spawn(
    process.execPath,
    ["--import", GAUGE, COMMAND, "serve", "--data", dataDir, ...LOOPBACK, ...flags],
    { stdio: ["ignore", "ignore", "pipe", "ipc"] },
  );
  let log = "";
  child.stderr?.on("data", (text) => {
    log += text;
  });
  const exited = once(child, "exit");
  async function nextMessage<Message>(): Promise<Message> {
    const [message] = await Promise.race([once(child, "message"), exited.then(() => [])]);
    if (!message) throw new Error(`The verifier stopped:\n${log}`);
    return message;
  }
  function read(): Promise<Reading> {
    child.send("read");
    return nextMessage();
  }
  try {
    const { staffUrl, phoneUrl } = await nextMessage<{ staffUrl: string; phoneUrl: string }>();
    const startUpMs = performance.now() - startMs;
    // Loading the code is no stall: nobody is served yet.
    await read();
    const certificate = await readFile(join(dataDir, CERTIFICATE_FILE), "utf8");
    return await work({
      dataDir,
      certificate,
      staff: new StaffClient(staffUrl, key),
      phoneUrl,
      startUpMs,
      read,
    });
  } finally {
    if (child.connected) child.disconnect();
    await exited;
  }
}

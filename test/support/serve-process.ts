import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { CERTIFICATE_FILE } from "../../main/http/certificate.ts";
import { DIST } from "../../main/package-root.ts";
import { createApiKey } from "../../main/store/api-keys.ts";
import { openStore } from "../../main/store/open.ts";
import { StaffClient } from "./verifier.ts";

const COMMAND = join(DIST, "main", "cli", "main.js");
const LOOPBACK = ["--port", "0", "--phone-port", "0", "--phone-host", "127.0.0.1"];

export interface Serving {
  readonly staff: StaffClient;
  readonly certificate: string;
}

export interface ServeProcess {
  readonly pid: number;
  /** Null if the process ended first. */
  readonly ready: Promise<Serving | null>;
  alive(): boolean;
  /** The end of its standard error. */
  log(): string;
  kill(): Promise<void>;
}

export async function createKey(dataDir: string): Promise<string> {
  const { db } = await openStore(dataDir);
  return createApiKey(db, "test till", Date.now()).finally(() => db.destroy());
}

/** The built `serve` on loopback. It ends with this process at the latest. */
export function spawnServe(dataDir: string, key: string): ServeProcess {
  const child = spawn(process.execPath, [COMMAND, "serve", "--data", dataDir, ...LOOPBACK], {
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  let log = "";
  child.stderr?.on("data", (text) => {
    log = (log + text).slice(-4000);
  });
  const exited = once(child, "exit");
  async function ready(): Promise<Serving | null> {
    const [message] = await Promise.race([once(child, "message"), exited.then(() => [])]);
    if (!message) return null;
    const certificate = await readFile(join(dataDir, CERTIFICATE_FILE), "utf8");
    return { staff: new StaffClient(message.staffUrl, key), certificate };
  }
  return {
    pid: child.pid as number,
    ready: ready(),
    alive: () => child.exitCode === null && child.signalCode === null,
    log: () => log,
    async kill(): Promise<void> {
      child.kill("SIGKILL");
      await exited;
    },
  };
}

export async function serving(server: ServeProcess): Promise<Serving> {
  const ready = await server.ready;
  if (!ready) throw new Error(`The verifier did not start:\n${server.log()}`);
  return ready;
}

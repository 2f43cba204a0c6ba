import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { setDefaultCACertificates } from "node:tls";
import { promisify } from "node:util";
import { CERTIFICATE_FILE } from "../../../main/network/self-signed.ts";
import { DIST } from "../../../main/package-root.ts";
import {
  askPostgres,
  freePort,
  type PostgresServer,
  startPostgres,
} from "../../support/postgres.ts";
import { emptyFolder, FIRST_RUN, removeFolder, StaffClient } from "../../support/verifier.ts";
import { type Nginx, type Ports, startNginx } from "./nginx.ts";

const COMMAND = join(DIST, "main", "cli", "main.js");
/** The example's `fail_timeout`, which nginx counts in whole seconds. */
const SHUNNED_MS = 3_100;

/** Rejects unless the built command exits 0. */
export async function grainpass(...args: string[]): Promise<string> {
  return (await promisify(execFile)(process.execPath, [COMMAND, ...args])).stdout;
}

/** The built `serve`, which can be started again at the same ports. It ends with this process at the latest. */
export class Member {
  readonly dataDir: string;
  readonly ports: Ports;
  readonly #flags: readonly string[];
  #child: ChildProcess | undefined;
  #exited: Promise<unknown[]> = Promise.resolve([]);
  /** That of its listener on loopback. */
  url = "";
  log = "";

  constructor(dataDir: string, ports: Ports, flags: readonly string[]) {
    this.dataDir = dataDir;
    this.ports = ports;
    const own = ["--port=0", `--network-port=${ports.staff}`, `--phone-port=${ports.phone}`];
    this.#flags = [`--data=${dataDir}`, ...own, ...flags];
  }

  get alive(): boolean {
    return this.#child?.exitCode === null && this.#child.signalCode === null;
  }

  async start(): Promise<void> {
    const child = spawn(process.execPath, [COMMAND, "serve", ...this.#flags], {
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    child.stderr.on("data", (text) => {
      this.log += text;
    });
    [this.#child, this.#exited] = [child, once(child, "exit")];
    const [message] = await Promise.race([once(child, "message"), this.#exited.then(() => [])]);
    if (!message) throw new Error(`The verifier did not start:\n${this.log}`);
    this.url = message.staffUrl;
  }

  /** Resolves to its exit code and signal. */
  signal(name: "SIGKILL" | "SIGTERM"): Promise<unknown[]> {
    this.#child?.kill(name);
    return this.#exited;
  }

  async metric(name: string): Promise<number> {
    const lines = (await (await fetch(`${this.url}/metrics`)).text()).split("\n");
    return Number(lines.find((line) => line.startsWith(`${name} `))?.slice(name.length));
  }
}

export interface Chain {
  readonly postgres: PostgresServer;
  readonly members: readonly Member[];
  readonly nginx: Nginx;
  /** A till, and what a phone trusts. Both go through nginx. */
  readonly staff: StaffClient;
  readonly certificate: string;
  /** For a command that works on the chain. */
  readonly storeFlags: readonly string[];
  sql<Row>(text: string, ...values: unknown[]): Promise<Row[]>;
  /** Starts the verifiers that are down, and waits until nginx will try them again. */
  heal(): Promise<void>;
}

/** PostgreSQL, two verifiers that share only the key file, and nginx. `undo` gets what stops each. */
export async function startChain(undo: (() => Promise<unknown>)[]): Promise<Chain> {
  const folder = await emptyFolder();
  undo.push(() => removeFolder(folder));
  const postgres = await startPostgres();
  undo.push(postgres.close);
  const free = async (): Promise<Ports> => ({ staff: await freePort(), phone: await freePort() });
  const front = await free();
  const publicUrl = `https://127.0.0.1:${front.staff}`;
  const shared = [`--database=${postgres.url}`, `--keys=${join(folder, "keys.json")}`];
  const flags = [
    ...shared,
    "--trusted-proxy=127.0.0.1",
    `--public-url=${publicUrl}`,
    `--phone-url=https://127.0.0.1:${front.phone}`,
  ];
  const members = [
    new Member(join(folder, "a"), await free(), flags),
    new Member(join(folder, "b"), await free(), flags),
  ];
  for (const member of members) undo.push(() => member.signal("SIGKILL"));
  await Promise.all(members.map((member) => member.start()));

  const trusted = await Promise.all(
    members.map(({ dataDir }) => readFile(join(dataDir, CERTIFICATE_FILE), "utf8")),
  );
  await mkdir(join(folder, "nginx"));
  const upstreams = members.map(({ ports }) => ports);
  const nginx = await startNginx(join(folder, "nginx"), front, upstreams, trusted);
  undo.push(nginx.close);
  setDefaultCACertificates([nginx.certificate]);
  const storeFlags = [`--data=${members[0].dataDir}`, ...shared];
  const { shopName, currency, locale, manager } = FIRST_RUN;
  await writeFile(join(folder, "password"), manager.password);
  const shop = [`--name=${shopName}`, `--currency=${currency}`, `--locale=${locale}`];
  const person = [`--manager=${manager.name}`, `--password-file=${join(folder, "password")}`];
  await grainpass("shop", "add", "main", ...shop, ...person, ...storeFlags);
  const key = (await grainpass("key", "create", "--name=till", ...storeFlags)).trim();
  return {
    postgres,
    members,
    nginx,
    staff: new StaffClient(publicUrl, key),
    certificate: nginx.certificate,
    storeFlags,
    sql: (text, ...values) => askPostgres(postgres.url, text, ...values),
    async heal(): Promise<void> {
      const down = members.filter(({ alive }) => !alive);
      if (down.length > 0)
        await Promise.all([sleep(SHUNNED_MS), ...down.map((member) => member.start())]);
    },
  };
}

import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, readdirSync } from "node:fs";
import { chown, mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:net";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { clientConfig } from "../../main/store/postgres/client.ts";
import { SCRATCH } from "./scratch.ts";

const run = promisify(execFile);
const DEBIAN = "/usr/lib/postgresql";

/** The folder of the server's programs. Debian keeps them off the PATH. */
export const POSTGRES_BIN: string | undefined = [
  ...(process.env.PATH ?? "").split(delimiter),
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN) : []).map((version) => join(DEBIAN, version, "bin")),
].find((folder) => existsSync(join(folder, "initdb")));

export interface PostgresServer {
  readonly url: string;
  readonly folder: string;
  /** `immediate` is a crash: the next start replays the write-ahead log. */
  stop(mode?: "fast" | "immediate"): Promise<void>;
  start(): Promise<void>;
  close(): Promise<void>;
}

export async function freePort(): Promise<number> {
  const server = createServer();
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
}

/** The server refuses to run as root. */
async function owner(): Promise<{ uid?: number; gid?: number }> {
  if (process.getuid?.() !== 0) return {};
  const id = async (flag: string) => Number((await run("id", [flag, "nobody"])).stdout);
  return { uid: await id("-u"), gid: await id("-g") };
}

/** A server of its own on loopback, in a temporary folder. */
export async function startPostgres(settings: readonly string[] = []): Promise<PostgresServer> {
  const folder = await mkdtemp(join(SCRATCH, "grainpass-postgres-"));
  const [user, port, data] = [await owner(), await freePort(), join(folder, "data")];
  if (user.uid !== undefined) await chown(folder, user.uid, user.gid);
  const tool = async (name: string, ...args: string[]) =>
    void (await run(join(POSTGRES_BIN, name), ["-D", data, ...args], { ...user, cwd: folder }));
  await tool("initdb", "-U", "grainpass", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync");
  const options = [
    `port=${port}`,
    "listen_addresses=127.0.0.1",
    "unix_socket_directories=",
    "max_connections=300",
    ...settings,
  ].map((setting) => `-c ${setting}`);
  const start = () =>
    tool("pg_ctl", "start", "-w", "-l", join(folder, "log"), "-o", options.join(" "));
  const stop = (mode = "fast") => tool("pg_ctl", "stop", "-w", "-m", mode);
  await start();
  return {
    url: `postgres://grainpass@127.0.0.1:${port}/postgres`,
    folder,
    start,
    stop,
    async close() {
      if (existsSync(join(data, "postmaster.pid"))) await stop("immediate");
      await rm(folder, { recursive: true, force: true });
    },
  };
}

/** Reads or writes as an outside tool would. */
export async function askPostgres<Row>(url: string, sql: string, ...values: unknown[]) {
  const client = new pg.Client(clientConfig(url));
  await client.connect();
  try {
    return (await client.query(sql, values)).rows as Row[];
  } finally {
    await client.end();
  }
}

/** The address of an empty chain: a new schema on the server that the test run has started. */
export async function newDatabase(server = process.env.GRAINPASS_TEST_POSTGRES): Promise<string> {
  const schema = `t_${randomUUID().replaceAll("-", "")}`;
  await askPostgres(server, `create schema ${schema}`);
  const url = new URL(server);
  url.searchParams.set("options", `-csearch_path=${schema}`);
  return url.href;
}

export async function dropDatabase(url: string): Promise<void> {
  const schema = new URL(url).searchParams.get("options").split("=")[1];
  await askPostgres(url, `drop schema if exists ${schema}_shop, ${schema} cascade`);
}

import { existsSync, readFileSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { writePlaceFile } from "../../main/store/place.ts";
import { POSTGRES_BIN, type PostgresServer, startPostgres } from "../support/postgres.ts";
import { figure } from "./output.ts";

/** Linux counts a process's time in hundredths of a second, whatever its own clock. */
const TICK_MS = 10;

/** Runs `work` with a data folder whose store is on a new server, which syncs as any does. */
export async function withPostgres(
  scratch: string,
  work: (dataDir: string, server: PostgresServer) => Promise<void>,
): Promise<void> {
  if (!POSTGRES_BIN) return figure("on PostgreSQL", "unavailable: it is not installed");
  const server = await startPostgres();
  // The bench's time limit and Ctrl-C end the process without a return from here.
  const pid = postmaster(server);
  const kill = () => process.kill(pid, "SIGQUIT");
  process.once("exit", kill);
  try {
    const dataDir = await mkdtemp(join(scratch, "data-"));
    await writePlaceFile(dataDir, { database: server.url });
    await work(dataDir, server);
  } finally {
    process.off("exit", kill);
    await server.close();
  }
}

function postmaster({ folder }: PostgresServer): number {
  return Number.parseInt(readFileSync(join(folder, "data", "postmaster.pid"), "utf8"), 10);
}

/** The processor time of all the server's processes, living or ended. Null but on Linux. */
export function postgresCpuMs(server: PostgresServer): number | null {
  const pid = postmaster(server);
  const children = `/proc/${pid}/task/${pid}/children`;
  if (!existsSync(children)) return null;
  const pids = [pid, ...readFileSync(children, "utf8").trim().split(" ")];
  const ticks = pids.flatMap((each) => {
    const path = `/proc/${each}/stat`;
    if (!existsSync(path)) return [];
    // After the name: utime, stime, and the same of the children that have ended.
    return readFileSync(path, "utf8").split(") ")[1].split(" ").slice(11, 15).map(Number);
  });
  return TICK_MS * ticks.reduce((sum, each) => sum + each, 0);
}

import { spawnSync } from "node:child_process";
import { rm, stat, statfs, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { DATABASE_FILE } from "../../main/store/open.ts";

/** A data folder's disk, whose room can be taken away from the process `pid` and given back. */
export interface Disk {
  readonly method: string;
  fill(pid: number, leaveBytes: number): Promise<void>;
  free(pid: number): Promise<void>;
  close(): void;
}

function succeeds(command: string, ...args: string[]): boolean {
  return spawnSync(command, args, { stdio: "ignore" }).status === 0;
}

/** Null where this user may not mount one. */
export function smallTmpfs(folder: string): Disk | null {
  if (!succeeds("mount", "-t", "tmpfs", "-o", "size=48m,mode=0700", "tmpfs", folder)) return null;
  const ballast = join(folder, "ballast");
  return {
    method: "a 48 MB tmpfs",
    async fill(_pid, leaveBytes): Promise<void> {
      const { bavail, bsize } = await statfs(folder);
      await writeFile(ballast, Buffer.alloc(Math.max(0, bavail * bsize - leaveBytes))).catch(
        (error) => {
          if (error.code !== "ENOSPC") throw error;
        },
      );
    },
    free: () => rm(ballast, { force: true }),
    close: () => void succeeds("umount", folder),
  };
}

/** No file of the process can grow past the journal's present size. Null without prlimit. */
export function fileSizeLimit(folder: string): Disk | null {
  if (!succeeds("prlimit", "--version")) return null;
  async function limit(pid: number, bytes: number | "unlimited"): Promise<void> {
    if (!succeeds("prlimit", "--pid", `${pid}`, `--fsize=${bytes}:`))
      throw new Error("prlimit failed.");
  }
  return {
    method: "RLIMIT_FSIZE",
    fill: async (pid, leaveBytes) =>
      limit(pid, (await stat(join(folder, `${DATABASE_FILE}-wal`))).size + leaveBytes),
    free: (pid) => limit(pid, "unlimited"),
    close: () => undefined,
  };
}

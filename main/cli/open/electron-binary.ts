import { spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** A shop that is offline should wait for the download once a day, not at every start. */
const RETRY_AFTER_MS = 24 * 60 * 60 * 1000;

/** Null where development dependencies are not installed. */
export function electronPackageFolder(): string | null {
  try {
    return dirname(createRequire(import.meta.url).resolve("electron/package.json"));
  } catch {
    return null;
  }
}

/** Reads the package's files, because importing it starts a download that cannot be stopped. */
export function installedElectron(packageFolder: string): string | null {
  const pointer = join(packageFolder, "path.txt");
  if (!existsSync(pointer)) return null;
  const binary = join(packageFolder, "dist", readFileSync(pointer, "utf8").trim());
  return existsSync(binary) ? binary : null;
}

export interface Download {
  readonly packageFolder: string;
  /** This file's age says when a download was last tried. */
  readonly attemptFile: string;
  readonly patienceMs: number;
  onStart(): void;
}

/** Runs Electron's own installer for a bounded time. */
export async function downloadElectron(download: Download): Promise<string | null> {
  const { packageFolder, attemptFile, patienceMs } = download;
  const attempt = statSync(attemptFile, { throwIfNoEntry: false });
  if (attempt && Date.now() - attempt.mtimeMs < RETRY_AFTER_MS) return null;
  mkdirSync(dirname(attemptFile), { recursive: true, mode: 0o700 });
  writeFileSync(attemptFile, "");
  download.onStart();
  const installer = spawn(process.execPath, [join(packageFolder, "install.js")], {
    stdio: "ignore",
    timeout: patienceMs,
    killSignal: "SIGKILL",
  });
  await new Promise((resolve) => installer.once("exit", resolve).once("error", resolve));
  return installedElectron(packageFolder);
}

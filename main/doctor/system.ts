import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { readdir, readFile, statfs } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import type { ReaderFinding } from "../scanners/survey.ts";

export interface Screen {
  readonly width: number;
  readonly height: number;
}

/** What the operating system says of itself, or null where it does not. Tests put their own. */
export interface System {
  clockIsSynchronised(): Promise<boolean | null>;
  screens(): Promise<Screen[] | null>;
  freeBytes(folder: string): Promise<number>;
  readers(): Promise<ReaderFinding[] | null>;
}

const COMMAND_MS = 3_000;
const DRM = "/sys/class/drm";

async function outputOf(command: string, ...args: string[]): Promise<string> {
  const options = { timeout: COMMAND_MS, windowsHide: true };
  const done = await promisify(execFile)(command, args, options).catch(() => null);
  return done?.stdout.trim() ?? "";
}

async function clockIsSynchronised(): Promise<boolean | null> {
  if (process.platform === "win32") {
    // The words are translated, but the leap indicator comes first. NTP gives it 3 for "not in step".
    const leap = /^[^:\n]+: *([0-3])\b/.exec(await outputOf("w32tm", "/query", "/status"))?.[1];
    return leap === undefined ? null : leap !== "3";
  }
  if (!existsSync("/run/systemd/system")) return null;
  const answer = await outputOf("timedatectl", "show", "--property=NTPSynchronized", "--value");
  return answer === "yes" || answer === "no" ? answer === "yes" : null;
}

/** Linux has a folder for each of a graphics card's sockets, whose first mode is the display's own. */
export async function screensIn(drmFolder: string): Promise<Screen[] | null> {
  const names = await readdir(drmFolder).catch((): string[] => []);
  const sockets = names.filter((name) => /^card\d+-/.test(name));
  if (sockets.length === 0) return null;
  const screens: Screen[] = [];
  for (const socket of sockets) {
    const modes = await readFile(join(drmFolder, socket, "modes"), "utf8").catch(() => "");
    const [, width, height] = /^(\d+)x(\d+)/.exec(modes) ?? [];
    if (width && height) screens.push({ width: Number(width), height: Number(height) });
  }
  return screens;
}

export const THIS_SYSTEM: System = {
  clockIsSynchronised,
  screens: () => screensIn(DRM),
  async freeBytes(folder: string): Promise<number> {
    const { bavail, bsize } = await statfs(folder);
    return bavail * bsize;
  },
  readers: async () => (await import("../scanners/survey.ts")).surveyReaders(),
};

import { createHash } from "node:crypto";
import { mkdir, readdir, realpath, rm, stat, writeFile } from "node:fs/promises";
import { isAbsolute, join } from "node:path";
import type { BackupFile } from "../contract/backup.ts";
import type { Keys } from "../store/keys.ts";
import { errorCode } from "../store/startup-error.ts";
import { isInside } from "./disk.ts";
import { BackupError, readError, writeError } from "./error.ts";

/** An unplugged drive can leave an empty folder of the same name behind. That one lacks this file. */
const MARKER_FILE = "grainpass-backups.txt";
const MARKER = "Grainpass writes backups to this folder only while this file is in it.\n";

const NAME = /^grainpass-([\da-f]{8})-(\d{4}-\d\d-\d\dT)(\d\d)(\d\d)(\d\d)Z\.tar(\.age)?$/;
const DRAFT_ENDING = /\.[\da-f]{8}\.partial$/;

/** Where the schedule's backups go. It touches no file there but this shop's own. */
export class BackupFolder {
  readonly path: string;
  readonly #dataDir: string;
  readonly #chosen: boolean;
  /** Tells this shop's files from those of another that shares the folder. */
  readonly #shop: string;

  constructor(dataDir: string, chosen: string | null, keys: Pick<Keys, "check">) {
    this.path = chosen ?? join(dataDir, "backups");
    this.#dataDir = dataDir;
    this.#chosen = chosen !== null;
    this.#shop = createHash("sha256").update(keys.check).digest("hex").slice(0, 8);
  }

  /** Takes a chosen folder, as it is now, for the right one. Anyone can download from `pagesDir`. */
  async accept(pagesDir: string): Promise<void> {
    if (!this.#chosen) return;
    const unsuitable = (why: string): Error => new BackupError("folder-unsuitable", why);
    if (!isAbsolute(this.path))
      throw unsuitable("Give the folder's full path, from its drive or from /.");
    await this.#requireFolder();
    const real = await realpath(this.path);
    if (isInside(real, await realpath(this.#dataDir)))
      throw unsuitable("Choose a folder outside the data folder, or leave the field empty.");
    if (isInside(real, await realpath(pagesDir).catch(() => pagesDir)))
      throw unsuitable("Choose a folder outside Grainpass's own program files.");
    await writeFile(join(this.path, MARKER_FILE), MARKER).catch((error: unknown) => {
      throw writeError(error, this.path);
    });
  }

  /** Newest first. */
  async list(): Promise<BackupFile[]> {
    const files: BackupFile[] = [];
    for (const name of await this.#names()) {
      const own = this.#read(name);
      const found = own && (await stat(join(this.path, name)).catch(() => null));
      if (own && found?.isFile()) files.push({ ...own, bytes: found.size });
    }
    return files.sort((a, b) => b.atMs - a.atMs);
  }

  /** Clears away what a power cut has left, and gives the path for the next backup. */
  async prepare(nowMs: number, encrypted: boolean): Promise<string> {
    try {
      if (!this.#chosen) await mkdir(this.path, { recursive: true, mode: 0o700 });
      for (const name of await this.#names()) {
        if (DRAFT_ENDING.test(name) && this.#read(name.replace(DRAFT_ENDING, "")))
          await rm(join(this.path, name), { force: true });
      }
    } catch (error) {
      throw writeError(error, this.path);
    }
    const taken = new Set((await this.list()).map(({ atMs }) => atMs));
    let atMs = nowMs - (nowMs % 1000);
    while (taken.has(atMs)) atMs += 1000;
    const time = new Date(atMs).toISOString().slice(0, 19).replaceAll(":", "");
    return join(this.path, `grainpass-${this.#shop}-${time}Z.tar${encrypted ? ".age" : ""}`);
  }

  /**
   * Returns how many it deleted. Files dated after `latest` neither go nor count, since either clock
   * may be the wrong one.
   */
  async prune(keep: number, latest: string): Promise<number> {
    const paths = (await this.list()).map(({ name }) => join(this.path, name));
    const surplus = paths.includes(latest) ? paths.slice(paths.indexOf(latest) + keep) : [];
    for (const path of surplus) await rm(path, { force: true });
    return surplus.length;
  }

  #read(name: string): Omit<BackupFile, "bytes"> | null {
    const [, shop, day, hour, minute, second, age] = NAME.exec(name) ?? [];
    const atMs = Date.parse(`${day}${hour}:${minute}:${second}Z`);
    return shop === this.#shop && !Number.isNaN(atMs) ? { name, atMs, encrypted: !!age } : null;
  }

  async #requireFolder(): Promise<void> {
    if ((await stat(this.path).catch(() => null))?.isDirectory()) return;
    throw new BackupError(
      "folder-missing",
      `The folder ${this.path} is not there. Connect its drive, or choose a folder that exists.`,
    );
  }

  async #names(): Promise<string[]> {
    if (this.#chosen) await this.#requireFolder();
    const names = await readdir(this.path).catch((error: unknown): string[] => {
      if (errorCode(error) === "ENOENT") return [];
      throw readError(error, this.path);
    });
    if (!this.#chosen || names.includes(MARKER_FILE)) return names;
    throw new BackupError(
      "folder-unmarked",
      `${this.path} is not the folder that was chosen. Its drive may be unplugged, or be another one.`,
    );
  }
}

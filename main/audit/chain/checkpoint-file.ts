import { constants } from "node:fs";
import { copyFile, mkdir, open, rename, rm, stat, truncate } from "node:fs/promises";
import { dirname, join } from "node:path";
import { OWNER_ONLY, syncFolder } from "../../store/data-folder.ts";
import { errorCode } from "../../store/startup-error.ts";
import type { CheckpointStore, Extent, OpenLines } from "./checkpoint-store.ts";
import { readLines } from "./lines.ts";

/** One file holds all the evidence, so that a copy made at any moment is consistent. */
export function checkpointPath(dataDir: string): string {
  return join(dataDir, "audit", "checkpoints.jsonl");
}

function nullIfMissing(error: unknown): null {
  if (errorCode(error) === "ENOENT") return null;
  throw error;
}

/** The checkpoints of a shop in SQLite. */
export class CheckpointFile implements CheckpointStore {
  readonly #dataDir: string;
  readonly #path: string;

  constructor(dataDir: string) {
    this.#dataDir = dataDir;
    this.#path = checkpointPath(dataDir);
  }

  /** A file that is there but cannot be read is an error, since that proves nothing either way. */
  async open(): Promise<OpenLines | null> {
    const file = await open(this.#path).catch(nullIfMissing);
    return file && { lines: readLines(file), close: () => file.close() };
  }

  async reaches({ bytes }: Extent): Promise<boolean> {
    const found = await stat(this.#path).catch(nullIfMissing);
    return found !== null && found.size >= bytes;
  }

  async append({ bytes }: Extent, line: string): Promise<void> {
    const file = await open(this.#path, "a");
    try {
      // Half a line, left by a crash or a full disk. Windows cannot truncate a file opened to append.
      if ((await file.stat()).size > bytes) await truncate(this.#path, bytes);
      await file.appendFile(`${line}\n`);
      await file.datasync();
    } finally {
      await file.close();
    }
  }

  /** After a power cut the file is the old one or the new one. */
  async replace(lines: AsyncIterable<string>): Promise<void> {
    const [folder, draftPath] = [dirname(this.#path), `${this.#path}.tmp`];
    if (await mkdir(folder, { recursive: true, mode: 0o700 })) await syncFolder(this.#dataDir);
    await rm(draftPath, { force: true });
    const draft = await open(draftPath, "wx", OWNER_ONLY);
    try {
      for await (const line of lines) await draft.appendFile(`${line}\n`);
      await draft.sync();
      await draft.close();
      await rename(draftPath, this.#path);
    } catch (error) {
      await draft.close();
      await rm(draftPath, { force: true });
      throw error;
    }
    await syncFolder(folder);
  }

  async keepAside(epoch: number): Promise<void> {
    const aside = this.#path.replace(/jsonl$/, `before-${epoch}.jsonl`);
    try {
      await copyFile(this.#path, aside, constants.COPYFILE_EXCL);
    } catch (error) {
      if (!["ENOENT", "EEXIST"].includes(errorCode(error))) throw error;
    }
  }
}

import { mkdir, readdir, readFile, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { writePrivateFile } from "../store/data-folder.ts";
import { seal, unseal } from "../store/sealing.ts";
import { errorCode } from "../store/startup-error.ts";

/** A folder of encrypted files. Plain data, so that it can cross to a worker. */
export interface SealedFolder {
  readonly path: string;
  readonly key: Uint8Array;
}

export function trialPath(dataDir: string): string {
  return join(dataDir, "trial");
}

export function photoFile(sessionId: string, serial: number, part: "photo" | "record"): string {
  return `${sessionId}.${serial}.${part}`;
}

export function endingFile(sessionId: string): string {
  return `${sessionId}.ending`;
}

/** The encryption is bound to the name, so that files cannot be swapped. Gives the bytes written. */
export async function writeSealed(
  { path, key }: SealedFolder,
  name: string,
  plain: Uint8Array,
): Promise<number> {
  const sealed = await seal(key, `trial ${name}`, plain);
  await mkdir(path, { recursive: true, mode: 0o700 });
  await writePrivateFile(join(path, name), sealed);
  return sealed.length;
}

/** Rejects if the file is missing, changed, renamed or another terminal's. */
export async function readSealed({ path, key }: SealedFolder, name: string): Promise<Uint8Array> {
  return unseal(key, `trial ${name}`, await readFile(join(path, name)));
}

/** In order. A folder that does not exist has none. */
export async function listFiles(path: string): Promise<string[]> {
  try {
    return (await readdir(path)).sort();
  } catch (error) {
    if (errorCode(error) === "ENOENT") return [];
    throw error;
  }
}

export async function folderBytes(path: string): Promise<number> {
  let bytes = 0;
  for (const name of await listFiles(path)) bytes += (await stat(join(path, name))).size;
  return bytes;
}

export function countPhotos(names: readonly string[]): number {
  return names.filter((name) => name.endsWith(".photo")).length;
}

/** Gives the number of photos that it deleted. */
export async function clearFolder(path: string): Promise<number> {
  const photos = countPhotos(await listFiles(path));
  await rm(path, { recursive: true, force: true, maxRetries: 3 });
  return photos;
}

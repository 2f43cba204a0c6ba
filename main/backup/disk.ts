import { open, stat, statfs } from "node:fs/promises";
import { isAbsolute, relative, sep } from "node:path";
import { BackupError } from "./error.ts";
import { SPARE_BYTES } from "./limits.ts";

const megabytes = (bytes: number): string => `${Math.ceil(bytes / 1e6)} MB`;

export async function requireSpace(folder: string, bytes: number): Promise<void> {
  const { bavail, bsize, blocks } = await statfs(folder);
  // Some network drives report no size at all.
  if (blocks === 0 || bavail * bsize >= bytes + SPARE_BYTES) return;
  throw new BackupError(
    "no-space",
    `The disk of ${folder} has ${megabytes(bavail * bsize)} free, and ` +
      `${megabytes(bytes + SPARE_BYTES)} are needed. Free some space.`,
  );
}

export async function shareDisk(one: string, other: string): Promise<boolean> {
  return (await stat(one)).dev === (await stat(other)).dev;
}

/** Also if it is that folder itself. */
export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** Makes a rename outlast a power cut. Windows and some network drives cannot, and need not. */
export async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder, "r").catch(() => null);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}

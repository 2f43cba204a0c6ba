import { randomUUID } from "node:crypto";
import { type FileHandle, open, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, relative, resolve } from "node:path";
import { isInside } from "../../backup/disk.ts";
import { OWNER_ONLY } from "../../store/data-folder.ts";
import { errorCode } from "../../store/startup-error.ts";
import { UsageError } from "../usage-error.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "its folder does not exist",
  ENOSPC: "the disk is full",
  EACCES: "permission was denied",
  EBUSY: "another program has it open",
};
/** Grainpass keeps no file of these kinds at the top of its data folder. */
const EXPORT_NAME = /^[^\\/]+\.(csv|xlsx|jsonl)$/i;

function unwritable(out: string): (error: unknown) => never {
  return (error) => {
    throw new UsageError(`Cannot write ${out}: ${CAUSES[errorCode(error)] ?? errorCode(error)}.`);
  };
}

/** Where `out` really leads, through any links. */
async function targetOf(out: string, dataDir: string): Promise<string> {
  const path = resolve(out);
  const existing = await stat(path).catch(() => null);
  if (existing && !existing.isFile()) throw new UsageError(`Cannot write ${out}: it is no file.`);
  const real = await realpath(existing ? path : dirname(path)).catch(unwritable(out));
  const target = existing ? real : join(real, basename(path));
  const own = await realpath(dataDir);
  if (!isInside(target, own) || EXPORT_NAME.test(relative(own, target))) return target;
  throw new UsageError(`Cannot write ${out}: that place belongs to the data folder.`);
}

/** Writes beside `out`, which changes only once all is on the disk. Returns where the file is. */
export async function writeWhole(
  out: string,
  dataDir: string,
  chunks: () => AsyncIterable<string | Buffer>,
): Promise<string> {
  const target = await targetOf(out, dataDir);
  const draftPath = join(dirname(target), `.grainpass-${randomUUID()}.tmp`);
  const failed = unwritable(out);
  const draft: FileHandle = await open(draftPath, "wx", OWNER_ONLY).catch(failed);
  try {
    for await (const chunk of chunks()) await draft.appendFile(chunk).catch(failed);
    await draft.sync().catch(failed);
    await draft.close();
    await rename(draftPath, target).catch(failed);
    return target;
  } finally {
    await draft.close();
    await rm(draftPath, { force: true });
  }
}

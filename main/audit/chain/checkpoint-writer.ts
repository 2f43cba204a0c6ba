import type { KeyObject } from "node:crypto";
import { mkdir, open, rename, rm, stat, truncate } from "node:fs/promises";
import { dirname } from "node:path";
import { OWNER_ONLY, syncFolder } from "../../store/data-folder.ts";
import { errorCode } from "../../store/startup-error.ts";
import { checkpointPath } from "./checkpoint-reader.ts";
import type { Block } from "./marks.ts";
import {
  type ChainState,
  type Checkpoint,
  type Header,
  type Point,
  pointOf,
  stateOf,
} from "./records.ts";
import { signLine } from "./signed-line.ts";

/** Where a file of checkpoints ends. */
export interface FileEnd {
  readonly head: Point;
  readonly bytes: number;
  readonly lines: number;
}

function extend(key: KeyObject, epoch: number, end: FileEnd, block: Block): [string, FileEnd] {
  const { seq, hash, marks } = block;
  const afterSeq = end.head.seq;
  const checkpoint: Checkpoint = { type: "checkpoint", epoch, afterSeq, seq, hash, marks };
  const line = `${signLine(key, checkpoint)}\n`;
  return [line, { head: pointOf(block), bytes: end.bytes + line.length, lines: end.lines + 1 }];
}

/** Whether the file still holds all that was written to it. */
export async function reaches(dataDir: string, end: FileEnd): Promise<boolean> {
  try {
    return (await stat(checkpointPath(dataDir))).size >= end.bytes;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return false;
    throw error;
  }
}

export async function appendCheckpoint(
  dataDir: string,
  key: KeyObject,
  epoch: number,
  end: FileEnd,
  block: Block,
): Promise<FileEnd> {
  const [line, newEnd] = extend(key, epoch, end, block);
  const file = await open(checkpointPath(dataDir), "a");
  try {
    // Half a line, left by a crash or a full disk. Windows cannot truncate a file opened to append.
    if ((await file.stat()).size > end.bytes) await truncate(checkpointPath(dataDir), end.bytes);
    await file.appendFile(line);
    await file.datasync();
  } finally {
    await file.close();
  }
  return newEnd;
}

/** After a power cut the file is the old one or the new one. It is left alone if `blocks` throws. */
export async function replaceCheckpoints(
  dataDir: string,
  key: KeyObject,
  state: ChainState,
  blocks: Iterable<Block> | AsyncIterable<Block>,
): Promise<FileEnd> {
  const path = checkpointPath(dataDir);
  const draftPath = `${path}.tmp`;
  if (await mkdir(dirname(path), { recursive: true, mode: 0o700 })) await syncFolder(dataDir);
  const header: Header = { type: "grainpass-checkpoints", ...stateOf(state) };
  let line = `${signLine(key, header)}\n`;
  let end: FileEnd = { head: state.anchor, bytes: Buffer.byteLength(line), lines: 1 };
  await rm(draftPath, { force: true });
  const draft = await open(draftPath, "wx", OWNER_ONLY);
  try {
    await draft.appendFile(line);
    for await (const block of blocks) {
      [line, end] = extend(key, state.epoch, end, block);
      await draft.appendFile(line);
    }
    await draft.sync();
    await draft.close();
    await rename(draftPath, path);
  } catch (error) {
    await draft.close();
    await rm(draftPath, { force: true });
    throw error;
  }
  await syncFolder(dirname(path));
  return end;
}

import type { KeyObject } from "node:crypto";
import type { Store } from "../../store/open.ts";
import { checkpointsOf, type Extent } from "./checkpoint-store.ts";
import { evidenceKey } from "./evidence-key.ts";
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

/** Where a log's checkpoints end. */
export interface FileEnd extends Extent {
  readonly head: Point;
}

function extend(key: KeyObject, epoch: number, end: FileEnd, block: Block): [string, FileEnd] {
  const { seq, hash, marks } = block;
  const afterSeq = end.head.seq;
  const checkpoint: Checkpoint = { type: "checkpoint", epoch, afterSeq, seq, hash, marks };
  const line = signLine(key, checkpoint);
  return [line, { head: pointOf(block), bytes: end.bytes + line.length + 1, lines: end.lines + 1 }];
}

export async function appendCheckpoint(
  store: Store,
  dataDir: string,
  epoch: number,
  end: FileEnd,
  block: Block,
): Promise<FileEnd> {
  const [line, newEnd] = extend(evidenceKey(store), epoch, end, block);
  await checkpointsOf(store, dataDir).append(end, line);
  return newEnd;
}

/** The checkpoints are left alone if `blocks` throws. */
export async function replaceCheckpoints(
  store: Store,
  dataDir: string,
  state: ChainState,
  blocks: Iterable<Block> | AsyncIterable<Block>,
): Promise<FileEnd> {
  const key = evidenceKey(store);
  const header: Header = { type: "grainpass-checkpoints", ...stateOf(state) };
  let line = signLine(key, header);
  let end: FileEnd = { head: state.anchor, bytes: Buffer.byteLength(line) + 1, lines: 1 };
  async function* lines(): AsyncGenerator<string> {
    yield line;
    for await (const block of blocks) {
      [line, end] = extend(key, state.epoch, end, block);
      yield line;
    }
  }
  await checkpointsOf(store, dataDir).replace(lines());
  return end;
}

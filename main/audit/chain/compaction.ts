import type { Store } from "../../store/open.ts";
import { CheckpointReader } from "./checkpoint-reader.ts";
import { type FileEnd, replaceCheckpoints } from "./checkpoint-writer.ts";
import { PAGE_ROWS } from "./log-rows.ts";
import { type Block, joinBlocks } from "./marks.ts";
import type { ChainState } from "./records.ts";

/** About 50 kB. Without it, a small log would be compacted all the time. */
const SPARE_LINES = 200;

class Unsound extends Error {}

/** Two neighbours hold more than a page between them, so a compacted file is well below this. */
export function isDueForCompaction({ anchor }: ChainState, { head, lines }: FileEnd): boolean {
  return lines > SPARE_LINES + (3 * (head.seq - anchor.seq)) / PAGE_ROWS;
}

async function* joined(
  file: CheckpointReader,
  { epoch, anchor }: ChainState,
  end: FileEnd,
): AsyncGenerator<Block> {
  let block: Block | null = null;
  for await (const next of file.checkpoints()) {
    if (next.seq <= anchor.seq || next.seq > end.head.seq) continue;
    const both: Block | null = block && joinBlocks(block, next);
    if (block && !both) yield block;
    block = both ?? next;
  }
  if (block) yield block;
  const whole = file.head.seq === end.head.seq && file.header?.epoch === epoch;
  if (file.fault || !whole) throw new Unsound();
  // Windows does not replace a file that is open.
  await file.close();
}

/**
 * Joins short checkpoints, and drops those of rows that retention has removed. It reads no row, so
 * it signs nothing new. Null if the file is not as it was written, and is therefore left alone.
 */
export async function compact(
  store: Store,
  dataDir: string,
  state: ChainState,
  end: FileEnd,
): Promise<FileEnd | null> {
  const file = await CheckpointReader.open(store, dataDir);
  try {
    return await replaceCheckpoints(store, dataDir, state, joined(file, state, end));
  } catch (error) {
    if (error instanceof Unsound) return null;
    throw error;
  } finally {
    await file.close();
  }
}

import type { FileHandle } from "node:fs/promises";

/** Few enough lines that checking their signatures does not stall the event loop. */
const CHUNK_BYTES = 16 * 1024;
/** Far above any line that Grainpass writes. */
const MAX_LINE_BYTES = 1024 * 1024;
const NEWLINE = 0x0a;

export interface Line {
  /** Without its line feed. */
  readonly bytes: Buffer;
  /** False for a last line without a line feed, and for one so long that reading ends with it. */
  readonly whole: boolean;
}

/** A file's lines as they are on the disk, since `readline` has no limit and hides how a line ended. */
export async function* readLines(file: FileHandle): AsyncGenerator<Line, void> {
  let rest = Buffer.alloc(0);
  while (rest.length <= MAX_LINE_BYTES) {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES));
    if (bytesRead === 0) break;
    rest = Buffer.concat([rest, buffer.subarray(0, bytesRead)]);
    for (let end = rest.indexOf(NEWLINE); end >= 0; end = rest.indexOf(NEWLINE)) {
      yield { bytes: rest.subarray(0, end), whole: true };
      rest = rest.subarray(end + 1);
    }
  }
  if (rest.length > 0) yield { bytes: rest, whole: false };
}

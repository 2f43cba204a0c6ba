import { createHmac, hkdfSync, type KeyObject } from "node:crypto";
import { contentOf, follows, PAGE_ROWS, type Row } from "./log-rows.ts";
import type { Checkpoint, Point } from "./records.ts";

/** 48 bits. They are keyed, so a forger has one guess and cannot search for a row that fits. */
const MARK_LENGTH = 8;

/**
 * A mark stands for a row's content, whatever its number. So marks tell which row was changed,
 * removed or moved even where every later hash has been worked out again.
 */
export class Marker {
  readonly #secret: Buffer;

  constructor(auditKey: KeyObject) {
    const seed = auditKey.export({ type: "pkcs8", format: "der" });
    this.#secret = Buffer.from(hkdfSync("sha256", seed, "", "grainpass audit marks", 32));
  }

  /** The mark of a row whose hashes hold. */
  ofContent(row: Row): string {
    return this.#mark(contentOf(row));
  }

  /** A row whose hashes do not hold is marked with them, so that a known break cannot hide a new one. */
  of(row: Row, previous: Point): string {
    if (follows(row, previous)) return this.ofContent(row);
    return this.#mark([...contentOf(row), row.previous_hash, row.hash]);
  }

  #mark(fields: readonly unknown[]): string {
    const mac = createHmac("sha256", this.#secret).update(JSON.stringify(fields));
    return mac.digest("base64url").slice(0, MARK_LENGTH);
  }
}

/** Consecutive rows, as a checkpoint signs them. */
export type Block = Pick<Checkpoint, "seq" | "hash" | "marks">;

export function firstSeqOf({ seq, marks }: Block): number {
  return seq + 1 - marks.length / MARK_LENGTH;
}

/** Null where the block has no row. */
export function markAt(block: Block, seq: number): string | null {
  const start = (seq - firstSeqOf(block)) * MARK_LENGTH;
  return start >= 0 && seq <= block.seq ? block.marks.slice(start, start + MARK_LENGTH) : null;
}

/** Null unless `next` follows at once, and both fit on one page. */
export function joinBlocks(block: Block, next: Block): Block | null {
  if (firstSeqOf(next) !== block.seq + 1 || next.seq - firstSeqOf(block) >= PAGE_ROWS) return null;
  return { seq: next.seq, hash: next.hash, marks: [block.marks, next.marks].join("") };
}

export interface MarkedRow {
  readonly row: Row;
  readonly mark: string;
}

/** A block for each run of consecutive rows. */
export function blocksOf(page: readonly MarkedRow[]): Block[] {
  const blocks: Block[] = [];
  let marks: string[] = [];
  for (const [index, { row, mark }] of page.entries()) {
    marks.push(mark);
    if (page[index + 1]?.row.seq === row.seq + 1) continue;
    blocks.push({ seq: row.seq, hash: row.hash, marks: marks.join("") });
    marks = [];
  }
  return blocks;
}

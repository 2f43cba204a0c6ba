import type { Break } from "../../contract/audit-proof.ts";

/** A row of the log, and through its hash every row before it. */
export interface Point {
  readonly seq: number;
  readonly hash: string;
}

export const CHAIN_START: Point = { seq: 0, hash: "0".repeat(64) };

/** What both the database and the file of checkpoints say, so that either may be lost. */
export interface ChainState {
  /** Rises whenever the whole log is signed afresh. Lines of different epochs do not mix. */
  readonly epoch: number;
  /** When the log was first signed. */
  readonly sinceMs: number;
  /** The last row that retention has removed. */
  readonly anchor: Point;
  readonly breaks: readonly Break[];
}

/** The file's first line. Its checkpoints begin after the anchor. */
export interface Header extends ChainState {
  readonly type: "grainpass-checkpoints";
}

/** Each further line. The rows between `afterSeq` and the first mark were missing when it was signed. */
export interface Checkpoint extends Point {
  readonly type: "checkpoint";
  readonly epoch: number;
  readonly afterSeq: number;
  /** One for each row, the last for row `seq`. */
  readonly marks: string;
}

/** The setting "chain": the database's own checkpoint. */
export interface Seal extends ChainState {
  readonly type: "grainpass-seal";
  readonly head: Point;
  /** The file reaches this row at least, also in a backup. Null until there is a file. */
  readonly filedSeq: number | null;
}

export function stateOf({ epoch, sinceMs, anchor, breaks }: ChainState): ChainState {
  return { epoch, sinceMs, anchor, breaks };
}

export function pointOf({ seq, hash }: Point): Point {
  return { seq, hash };
}

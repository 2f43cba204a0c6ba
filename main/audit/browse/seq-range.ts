import { sql } from "kysely";
import type { Db } from "../../store/schema.ts";

/** Rows of the audit log by their `seq`. Both ends are included. */
export interface SeqRange {
  readonly first: number;
  readonly last: number;
}

export type Order = "asc" | "desc";

export const NO_ROWS: SeqRange = { first: 1, last: 0 };
/** Counting is exact this far. */
export const ALL_ROWS: SeqRange = { first: -(2 ** 52), last: 2 ** 52 };
/** Stepping through this many missing rows takes a fraction of a second. */
const LONGEST_GAP = 2 ** 22;

export function isEmpty({ first, last }: SeqRange): boolean {
  return first > last;
}

/** The first `size` rows of `range`, when it is read in `order`. */
export function leading({ first, last }: SeqRange, size: number, order: Order): SeqRange {
  return order === "asc"
    ? { first, last: Math.min(last, first + size - 1) }
    : { first: Math.max(first, last - size + 1), last };
}

/** What is left of `range` once it has been read in `order` as far as `seq`. */
function beyond({ first, last }: SeqRange, seq: number, order: Order): SeqRange {
  return order === "asc"
    ? { first: Math.max(first, seq + 1), last }
    : { first, last: Math.min(last, seq - 1) };
}

/** All of `range` if there is no `seq`. */
export function before(range: SeqRange, seq: number | undefined): SeqRange {
  return seq === undefined ? range : beyond(range, seq, "desc");
}

/** Draws the ends of `range` in to rows that exist. */
export async function occupied(db: Db, { first, last }: SeqRange): Promise<SeqRange> {
  const within = sql`from audit_events where seq between ${first} and ${last}`;
  const { rows } = await sql<SeqRange>`select
    coalesce((select min(seq) ${within}), ${NO_ROWS.first}) as first,
    coalesce((select max(seq) ${within}), ${NO_ROWS.last}) as last`.execute(db);
  return rows[0] ?? NO_ROWS;
}

/** `beyond`, for a reader that must not step through a gap that a tampered `seq` has opened. */
export async function advance(
  db: Db,
  range: SeqRange,
  seq: number,
  order: Order,
): Promise<SeqRange> {
  const left = beyond(range, seq, order);
  return left.last - left.first > LONGEST_GAP ? occupied(db, left) : left;
}

/** Cuts `range` into pieces that one short query can read. */
export async function* windows(
  db: Db,
  range: SeqRange,
  size: number,
  order: Order,
): AsyncGenerator<SeqRange> {
  for (let left = range; !isEmpty(left); ) {
    const window = leading(left, size, order);
    yield window;
    left = await advance(db, left, order === "asc" ? window.last : window.first, order);
  }
}

/** Rows of the audit log by their `seq`. Both ends are included. */
export interface SeqRange {
  readonly first: number;
  readonly last: number;
}

export type Order = "asc" | "desc";

export const NO_ROWS: SeqRange = { first: 1, last: 0 };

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
export function beyond({ first, last }: SeqRange, seq: number, order: Order): SeqRange {
  return order === "asc"
    ? { first: Math.max(first, seq + 1), last }
    : { first, last: Math.min(last, seq - 1) };
}

/** All of `range` if there is no `seq`. */
export function before(range: SeqRange, seq: number | undefined): SeqRange {
  return seq === undefined ? range : beyond(range, seq, "desc");
}

/** Cuts `range` into pieces that one short query can read. */
export function* windows(range: SeqRange, size: number, order: Order): Generator<SeqRange> {
  for (let left = range; !isEmpty(left); ) {
    const window = leading(left, size, order);
    yield window;
    left = beyond(left, order === "asc" ? window.last : window.first, order);
  }
}

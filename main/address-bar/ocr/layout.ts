import type { Fit, Scores } from "./fit.ts";
import { type Glyph, glyphsOf } from "./glyphs.ts";

export interface Placed {
  readonly glyph: Glyph;
  readonly column: number;
}

/** The best way to lay out one text. */
export interface Layout {
  readonly score: number;
  /** For each count of symbols: the scores of that many from the start, and of all the others. */
  readonly heads: readonly Scores[];
  readonly tails: readonly Scores[];
  /** Where each symbol begins, and where the last one ends. */
  readonly columns: readonly number[];
  readonly placed: readonly Placed[];
}

/** The best that a head and a tail do together, and the column where they then meet. */
export function meet(
  head: Scores,
  tail: Scores,
  from = 0,
  to = head.length,
): { score: number; column: number } {
  let [score, column] = [Number.NEGATIVE_INFINITY, 0];
  for (let at = from; at < Math.min(to, head.length); at++) {
    const sum = (head[at] as number) + (tail[at] as number);
    if (sum <= score) continue;
    score = sum;
    column = at;
  }
  return { score, column };
}

/** Null if the symbols cannot all stand in the line. */
export function layOut(
  fit: Fit,
  symbols: readonly string[],
  before: Scores,
  after: Scores,
): Layout | null {
  const [heads, tails] = [[before], [after]];
  for (const symbol of symbols) heads.push(fit.extend(heads.at(-1) as Scores, symbol, 1));
  for (const symbol of symbols.toReversed())
    tails.unshift(fit.extend(tails[0] as Scores, symbol, -1));
  const { score } = meet(before, tails[0] as Scores);
  if (!Number.isFinite(score)) return null;
  const columns = heads.map((head, at) => meet(head, tails[at] as Scores).column);
  const placed = symbols.map((symbol, at) => {
    const column = columns[at] as number;
    const worth = (glyph: Glyph): number =>
      fit.explainedBy(glyph)[column] ?? Number.NEGATIVE_INFINITY;
    return { column, glyph: glyphsOf(symbol).reduce((a, b) => (worth(b) > worth(a) ? b : a)) };
  });
  return { score, heads, tails, columns, placed };
}

import { COLUMNS_PER_X_HEIGHT, type Glyph, glyphsOf, PEN, ROWS, symbolsOf } from "./glyphs.ts";
import { HOST_FORMS } from "./strokes.ts";

/** Ink on the glyphs' grid, column by column. */
export interface Line {
  readonly columns: number;
  readonly cells: Float32Array;
}

/** For each column, the most ink that some text can explain if it ends, or begins, there. */
export type Scores = Float32Array;

/** Scores are in stems: this is the energy of one upright stroke of x-height. */
const STEM_ENERGY = 8 * Math.sqrt(Math.PI) * PEN * COLUMNS_PER_X_HEIGHT;
/** A glyph may be this much fainter or stronger than its neighbours, and so cannot fit paper. */
const [LEAST_GAIN, MOST_GAIN] = [0.65, 1.2];
const STRETCH_COST = 1;
/** In columns, between two glyphs' own rooms: fonts kern, and give all their digits one width. */
const [MOST_OVERLAP, MOST_GAP] = [3, 6];
const GAP_COST = 0.004;
/** No symbol takes more columns. */
export const MAX_ADVANCE = 36;
/**
 * No more than this of a line lies before a host's opening sign, or after its closing one. A port
 * does, if the network took it for a part of the host.
 */
const CONTEXT_COLUMNS = { before: 96, after: 192 };

export function agreement({ cells, inks }: Glyph, line: Line, column: number): number {
  const origin = column * ROWS;
  let sum = 0;
  for (let at = 0; at < cells.length; at++)
    sum += (inks[at] as number) * (line.cells[origin + (cells[at] as number)] as number);
  return sum;
}

/** Lays glyphs along a line by dynamic programming, so that they explain most of its ink. */
export class Fit {
  readonly line: Line;
  readonly #explained = new Map<Glyph, Float32Array>();
  readonly #anyTexts = new Map<1 | -1, Scores>();

  /** For each column, the energy of all those before it. */
  readonly #inkBefore: Float32Array;
  readonly #nowhere: Scores;

  constructor(line: Line) {
    this.line = line;
    this.#nowhere = this.anywhere().fill(Number.NEGATIVE_INFINITY);
    let total = 0;
    this.#inkBefore = Float32Array.from({ length: line.columns }, (_, column) => {
      const before = total;
      for (const ink of line.cells.subarray(column * ROWS, (column + 1) * ROWS)) total += ink * ink;
      return before / STEM_ENERGY;
    });
  }

  /** By how much the glyph lessens the squared error, for each column that it may begin at. */
  explainedBy(glyph: Glyph): Float32Array {
    let scores = this.#explained.get(glyph);
    if (scores) return scores;
    scores = new Float32Array(Math.max(0, this.line.columns - glyph.advance));
    for (let column = 0; column < scores.length; column++) {
      const shared = agreement(glyph, this.line, column);
      const gain = Math.max(LEAST_GAIN, Math.min(MOST_GAIN, shared / glyph.energy));
      scores[column] =
        (gain * (2 * shared - gain * glyph.energy)) / STEM_ENERGY -
        STRETCH_COST * glyph.stretch ** 2;
    }
    this.#explained.set(glyph, scores);
    return scores;
  }

  /** For a text that may begin, or end, anywhere. */
  anywhere(): Scores {
    return new Float32Array(this.line.columns);
  }

  /**
   * One more symbol and the gap that follows it: after the text that `known` scores if `way` is 1,
   * and before it if -1. The symbol begins between the columns `from` and `to`.
   */
  extend(known: Scores, symbol: string, way: 1 | -1, from = 0, to = this.line.columns): Scores {
    const scores = this.#nowhere.slice();
    const ahead = way === 1 ? known : this.#spaced(known, -1, from, to + MAX_ADVANCE);
    for (const glyph of glyphsOf(symbol)) {
      const explained = this.explainedBy(glyph);
      const [read, write] = way === 1 ? [0, glyph.advance] : [glyph.advance, 0];
      const last = Math.min(to, explained.length);
      for (let start = Math.max(0, from); start < last; start++) {
        const score = (ahead[start + read] as number) + (explained[start] as number);
        if (score > (scores[start + write] as number)) scores[start + write] = score;
      }
    }
    return way === 1 ? this.#spaced(scores, 1, from, to + MAX_ADVANCE) : scores;
  }

  /** Carries scores across the gap after a glyph that ends between `from` and `to`. */
  #spaced(known: Scores, way: 1 | -1, from: number, to: number): Scores {
    const scores = this.#nowhere.slice();
    const before = this.#inkBefore;
    for (let end = Math.max(MOST_OVERLAP, from); end < Math.min(to, scores.length); end++) {
      for (let gap = -MOST_OVERLAP; gap <= MOST_GAP && end + gap < scores.length; gap++) {
        // Two glyphs that share columns must not both be paid for the ink in them.
        const twice = gap < 0 ? (before[end] as number) - (before[end + gap] as number) : 0;
        const at = way === 1 ? end + gap : end;
        const score = (known[way === 1 ? end : end + gap] as number) - GAP_COST * gap * gap - twice;
        if (score > (scores[at] as number)) scores[at] = score;
      }
    }
    return scores;
  }

  /** For whatever text fits best from the line's start if `way` is 1, or up to its end if -1. */
  anyText(way: 1 | -1): Scores {
    const scores = this.#anyTexts.get(way) ?? this.#fitAnyText(way);
    this.#anyTexts.set(way, scores);
    return scores;
  }

  #fitAnyText(way: 1 | -1): Scores {
    const glyphs = symbolsOf(HOST_FORMS).flatMap(glyphsOf);
    const advances = Int32Array.from(glyphs, ({ advance }) => advance);
    const tables = glyphs.map((glyph) => this.explainedBy(glyph));
    const scores = this.anywhere();
    const context = CONTEXT_COLUMNS[way === 1 ? "before" : "after"];
    for (let step = 1; step < scores.length; step++) {
      const at = way === 1 ? step : scores.length - 1 - step;
      let best = scores[at - way] as number;
      for (let glyph = 0; glyph < tables.length && step < context; glyph++) {
        const other = at - way * (advances[glyph] as number);
        if (other < 0 || other >= scores.length) continue;
        const explained = (tables[glyph] as Float32Array)[Math.min(at, other)] as number;
        best = Math.max(best, (scores[other] as number) + explained);
      }
      scores[at] = best;
    }
    return scores;
  }
}

import { type Fit, MAX_ADVANCE, type Scores } from "./fit.ts";
import { symbolsOf } from "./glyphs.ts";
import { type Layout, meet } from "./layout.ts";
import { FOREIGN_FORMS, HOST_FORMS } from "./strokes.ts";

/** Another text for the same ink: `put` in the place of `count` symbols from the one at `at`. */
export interface Rival {
  readonly at: number;
  readonly count: number;
  readonly put: string;
  /** How much more ink the reading explains than this does, in stems. */
  readonly lead: number;
}

const PLAIN = symbolsOf(HOST_FORMS);
export const FOREIGN = symbolsOf(FOREIGN_FORMS);
/** Which of those can pass for each plain letter. */
const DISGUISED: Readonly<Record<string, string>> = {
  d: "đ",
  h: "ħ",
  j: "ị",
  o: "øơ",
  t: "ŧ",
  u: "ư",
};
/** How far from its place in the reading a rival's symbol may begin, in columns. */
const [EARLIER, LATER] = [28, 20];
/** A pair further behind is out of the race, whatever the network says. */
const MOST_PAIR_LEAD = 0.2;

/** Of all the pairs that could stand in one place, so many of the best are rivals. */
const PAIRS_KEPT = 4;

/** A symbol, and the scores of a text that ends or begins with it. */
type Joined = readonly [symbol: string, scores: Scores];

/** An l has too little more ink than an i for this fit. The blurred fit tells them apart. */
export function areIAndL(a: string, b = ""): boolean {
  return ["il", "li"].includes(a + b);
}

/** Whether a single slip gives the same text, or would but for i and l. */
function isSingleSlip(taken: readonly string[], first: string, second: string): boolean {
  const isSame = (a: string, b = ""): boolean => a === b || areIAndL(a, b);
  return isSame(first, taken[0]) || isSame(second, taken.at(-1));
}

/** The best two symbols in the place of those `taken`, which begin at `at`. */
function pairsFor(
  taken: readonly string[],
  at: number,
  layout: Layout,
  [firsts, seconds]: readonly [readonly Joined[], readonly Joined[]],
): Rival[] {
  const from = layout.columns[at] as number;
  const to = layout.columns[at + taken.length] as number;
  const pairs: Rival[] = [];
  for (const [first, head] of firsts) {
    for (const [second, tail] of seconds) {
      const lead = layout.score - meet(head, tail, from, to + 1).score;
      if (lead > MOST_PAIR_LEAD || isSingleSlip(taken, first, second)) continue;
      pairs.push({ at, count: taken.length, put: first + second, lead });
    }
  }
  return pairs.sort((a, b) => a.lead - b.lead).slice(0, PAIRS_KEPT);
}

/** Every text one slip away: up to two symbols put in the place of up to two, or two for three. */
export function rivalsOf(fit: Fit, symbols: readonly string[], layout: Layout): Rival[] {
  const { score, heads, tails, columns } = layout;
  const after = (at: number, put: string): Joined => {
    const column = columns[at] as number;
    return [put, fit.extend(heads[at] as Scores, put, 1, column - EARLIER, column + LATER)];
  };
  const before = (at: number, put: string): Joined => {
    const column = columns[at] as number;
    return [put, fit.extend(tails[at] as Scores, put, -1, column - MAX_ADVANCE, column)];
  };
  const seconds = tails.map((_, at) => PLAIN.map((put) => before(at, put)));
  return heads.flatMap((head, at) => {
    const singles = ([put, scores]: Joined, counts: readonly number[]): Rival[] =>
      counts
        .filter((count) => at + count <= symbols.length && (count !== 1 || put !== symbols[at]))
        .map((count) => {
          const lead = score - meet(scores, tails[at + count] as Scores).score;
          return { at, count, put, lead };
        });
    const firsts = PLAIN.map((put) => after(at, put));
    const pairs = seconds
      .slice(at + 1, at + 4)
      .flatMap((second, more) =>
        pairsFor(symbols.slice(at, at + more + 1), at, layout, [firsts, second]),
      );
    return [
      ...singles(["", head], [1]),
      ...firsts.flatMap((first) => singles(first, [0, 1, 2])),
      ...[...(DISGUISED[symbols[at] ?? ""] ?? "")].flatMap((put) => singles(after(at, put), [1])),
      ...pairs,
    ];
  });
}

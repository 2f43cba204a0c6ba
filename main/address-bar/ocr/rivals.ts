import type { Fit, Scores } from "./fit.ts";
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
/** Two letters that can pass for one. */
const PAIRS: Readonly<Record<string, readonly string[]>> = {
  m: ["rn", "nn", "rr", "in", "ni", "nr"],
  w: ["vv", "vw", "wv"],
  d: ["cl", "ol", "ci"],
  b: ["lo"],
  h: ["ln", "li"],
  k: ["lc"],
  n: ["ri", "ii", "rr"],
  u: ["ii", "ll"],
  a: ["ci", "oi"],
  g: ["cj"],
  "0": ["ll"],
  "8": ["ll"],
};
/** How far from its place in the reading a rival's symbol may begin, in columns. */
const [EARLIER, LATER] = [28, 20];

/** Every text one slip away: a symbol changed, added or dropped, two read as one, or one as two. */
export function rivalsOf(fit: Fit, symbols: readonly string[], layout: Layout): Rival[] {
  const rivals: Rival[] = [];
  layout.heads.forEach((head, at) => {
    const column = layout.columns[at] as number;
    const tried = (put: string, counts: readonly number[]): void => {
      const scores = [...put].reduce(
        (known, symbol, index) =>
          fit.extend(known, symbol, 1, column - EARLIER, column + LATER * (1 + index)),
        head,
      );
      for (const count of counts) {
        if (at + count > symbols.length || put === symbols.slice(at, at + count).join("")) continue;
        rivals.push({
          at,
          count,
          put,
          lead: layout.score - meet(scores, layout.tails[at + count] as Scores).score,
        });
      }
    };
    tried("", [1]);
    for (const put of PLAIN) tried(put, [0, 1, 2]);
    for (const put of DISGUISED[symbols[at] ?? ""] ?? "") tried(put, [1]);
    for (const put of PAIRS[symbols[at] ?? ""] ?? []) tried(put, [1]);
  });
  return rivals;
}

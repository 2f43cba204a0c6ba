import type { Posteriors } from "./network.ts";
import { highest } from "./plane.ts";

/**
 * What the network gives for a shape that an address has only as the key. It knows Chinese
 * punctuation and capitals, and browsers show hosts in lower case.
 */
const SAME_SHAPE: Readonly<Record<string, string>> = {
  "0": "O",
  l: "I|",
  ".": ",，。·",
  ":": "：;；",
  "/": "／",
  "-": "—–－一",
};
/** No step rules a symbol out altogether. */
const LEAST_PROBABILITY = 1e-7;

export function plainSymbol(symbol: string): string {
  const [plain] = Object.entries(SAME_SHAPE).find(([, others]) => others.includes(symbol)) ?? [];
  return plain ?? symbol.replace(/[A-Z]/, (capital) => capital.toLowerCase());
}

const indexes = new WeakMap<readonly string[], Map<string, number[]>>();

/** The natural logarithm of a text's probability. "*" at either end stands for whatever is there. */
export type Likelihood = (text: string) => number;

/** By CTC's forward sum over all the text's alignments. */
export function likelihoodOf({ steps, symbols, data }: Posteriors): Likelihood {
  const groups =
    indexes.get(symbols) ??
    Map.groupBy(symbols.keys(), (at) => (at === 0 ? "" : plainSymbol(symbols[at] as string)));
  indexes.set(symbols, groups);
  const tracks = new Map<string, Float64Array>();
  tracks.set(
    "*",
    Float64Array.from({ length: steps }, (_, step) =>
      highest(data.subarray(step * symbols.length, (step + 1) * symbols.length)),
    ),
  );
  const trackOf = (symbol: string): Float64Array => {
    // The network puts spaces into words whose letters stand apart.
    const members = (symbol === "" ? ["", " "] : [symbol]).flatMap((own) => groups.get(own) ?? []);
    const track =
      tracks.get(symbol) ??
      Float64Array.from({ length: steps }, (_, step) =>
        members.reduce(
          (sum, at) => sum + (data[step * symbols.length + at] as number),
          LEAST_PROBABILITY,
        ),
      );
    tracks.set(symbol, track);
    return track;
  };
  return (text) => {
    const inner = [...text.replaceAll("*", "")].flatMap((symbol) => ["", symbol]).slice(1);
    const states = [text.startsWith("*") ? "*" : "", ...inner, text.endsWith("*") ? "*" : ""].map(
      trackOf,
    );
    const paths = new Float64Array(states.length);
    paths[0] = 1;
    for (let step = 0; step < steps; step++) {
      for (let at = states.length - 1; at >= 0; at--) {
        let sum = paths[at] as number;
        if (at > 0) sum += paths[at - 1] as number;
        if (at > 1 && at % 2 === 1 && states[at] !== states[at - 2]) sum += paths[at - 2] as number;
        paths[at] = sum * ((states[at] as Float64Array)[step] as number);
      }
    }
    return Math.log((paths.at(-1) as number) + (paths.at(-2) ?? 0) + Number.MIN_VALUE);
  };
}

import type { Posteriors } from "./network.ts";

export interface Character {
  readonly symbol: string;
  readonly firstStep: number;
  readonly lastStep: number;
  /** At the step where it is highest. */
  readonly probability: number;
}

/** CTC's best path: the likeliest symbol of each step, without repeats and blanks. */
export function decode({ steps, symbols, data }: Posteriors): Character[] {
  const characters: Character[] = [];
  let previous = 0;
  for (let step = 0; step < steps; step++) {
    const row = data.subarray(step * symbols.length, (step + 1) * symbols.length);
    let best = 0;
    let highest = 0;
    for (let index = 0; index < row.length; index++) {
      if ((row[index] as number) <= highest) continue;
      best = index;
      highest = row[index] as number;
    }
    if (best !== 0) {
      const begun = best === previous ? characters.pop() : undefined;
      characters.push({
        symbol: symbols[best] as string,
        firstStep: begun?.firstStep ?? step,
        lastStep: step,
        probability: Math.max(highest, begun?.probability ?? 0),
      });
    }
    previous = best;
  }
  return characters;
}

export function textOf(characters: readonly { readonly symbol: string }[]): string {
  return characters.map(({ symbol }) => symbol).join("");
}

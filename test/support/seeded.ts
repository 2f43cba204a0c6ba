import { seededUniform } from "../../main/simulator/random.ts";

/** The same seed gives the same order. */
export function shuffled<T>(items: readonly T[], seed: string): T[] {
  const between = seededUniform(seed);
  return items
    .map((item) => ({ item, rank: between(0, 1) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}

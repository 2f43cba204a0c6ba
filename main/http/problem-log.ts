import type { Problem } from "../contract/settings.ts";

/** Tells of each problem when it appears, and not again while it lasts. */
export function onceEach(tell: (problem: Problem) => void): (problems: readonly Problem[]) => void {
  let told = new Set<string>();
  return (problems) => {
    for (const problem of problems) if (!told.has(problem.summary)) tell(problem);
    told = new Set(problems.map(({ summary }) => summary));
  };
}

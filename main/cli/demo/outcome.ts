import type { CheckResult } from "../../contract/checks.ts";
import type { Session } from "../../contract/session.ts";
import type { Scene } from "./scenes.ts";

export interface Outcome
  extends Pick<Scene, "name" | "story" | "expected">,
    Pick<Session, "state" | "reason" | "checks"> {
  readonly asExpected: boolean;
}

const FIGURE = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

function ending({ state, reason }: Pick<Session, "state" | "reason">): string {
  return reason ? `${state} (${reason})` : state;
}

function checkLine({ name, outcome, score, threshold }: CheckResult): string {
  const figures = [
    score === null ? [] : `score ${FIGURE.format(score)}`,
    threshold === null ? [] : `threshold ${FIGURE.format(threshold)}`,
  ];
  return `    ${name.padEnd(11)}${outcome.padEnd(14)}${figures.flat().join(", ")}`.trimEnd();
}

export function describeOutcome(outcome: Outcome): string {
  const surprise = outcome.asExpected ? "" : `, but EXPECTED ${ending(outcome.expected)}`;
  return [`  ${ending(outcome)}${surprise}`, ...outcome.checks.map(checkLine)].join("\n");
}

export function exitCodeOf(outcomes: readonly Outcome[]): number {
  return outcomes.every(({ asExpected }) => asExpected) ? 0 : 1;
}

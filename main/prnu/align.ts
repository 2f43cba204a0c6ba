import { type Pattern, possibleTurns, type Turn, turned } from "./pattern.ts";
import { likeness, signedPce } from "./score.ts";
import type { Residual } from "./types.ts";

/**
 * A phone mostly stores one session's photos the same way up, and on a weak sensor a single pair
 * cannot show otherwise. So a turn must win by this many standard deviations.
 */
const TURN_MARGIN = 3;

/** Signed PCE as standard deviations, which add up. */
export function deviationsOf(score: number): number {
  return Math.sign(score) * Math.sqrt(Math.abs(score));
}

/** Turns residuals of one size so that they agree with each other as well as they can. */
export function align(residuals: readonly Residual[], priors: Float32Array): Pattern[] {
  const turns = possibleTurns(residuals.some((residual) => residual.mirrorTagged));
  // Turns are their own inverses and combine by exclusive or, so only a pair's difference counts.
  const fits = residuals.map((later, i) =>
    residuals.slice(0, i).map((earlier) => {
      const byTurn = [0, 0, 0, 0];
      for (const turn of turns) {
        const { terms } = likeness(turned(earlier, 0), turned(later, turn), priors);
        byTurn[turn] = deviationsOf(signedPce(terms));
      }
      return byTurn;
    }),
  );

  const chosen: Turn[] = [];
  const choose = (i: number): void => {
    const merit = (turn: Turn): number => {
      const others = chosen.flatMap((other, j) =>
        j === i ? [] : [fits[Math.max(i, j)]?.[Math.min(i, j)]?.[turn ^ other] as number],
      );
      const together = others.reduce((a, b) => a + b, 0) / Math.sqrt(others.length || 1);
      return together - (turn === 0 ? 0 : TURN_MARGIN);
    };
    chosen[i] = turns.reduce((best, turn) => (merit(turn) > merit(best) ? turn : best));
  };
  // The first pass sees only earlier photos. The second corrects it with all of them.
  for (let i = 0; i < 2 * residuals.length; i++) choose(i % residuals.length);
  return residuals.map((residual, i) => turned(residual, chosen[i] as Turn));
}

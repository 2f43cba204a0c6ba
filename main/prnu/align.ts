import { type Pattern, possibleTurns, type Turn, turned } from "./pattern.ts";
import { likeness, signedPce } from "./score.ts";
import type { Residual } from "./types.ts";

/**
 * A phone mostly stores one session's photos the same way up, and on a weak sensor a single pair
 * cannot show otherwise. So each change of turn must make the photos e³ = 20 times more likely.
 */
const CHANGE_COST = 3;
/** Keeping this many arrangements makes the search exhaustive for eight photos. */
const BEAM = 128;

interface Arrangement {
  readonly turns: readonly Turn[];
  /** The sum of all pairs' agreements, in standard deviations. */
  readonly fit: number;
  readonly changes: number;
}

/** Turns residuals of one size so that they agree with each other as well as they can. */
export function align(residuals: readonly Residual[], priors: Float32Array): Pattern[] {
  const choices = possibleTurns(residuals.some((residual) => residual.mirrorTagged));
  const asStored = residuals.map((residual) => turned(residual, 0));
  let beam: Arrangement[] = [{ turns: [0], fit: 0, changes: 0 }];
  for (const [i, residual] of [...residuals.entries()].slice(1)) {
    // Turns are their own inverses and combine by exclusive or, so only a pair's difference counts.
    const fits = new Map<number, number[]>();
    for (const turn of choices) {
      const photo = turned(residual, turn);
      const scores = asStored
        .slice(0, i)
        .map((each) => signedPce(likeness(each, photo, priors).terms));
      fits.set(
        turn,
        scores.map((score) => Math.sign(score) * Math.sqrt(Math.abs(score))),
      );
    }
    const pairs = (i * (i + 1)) / 2;
    const logLikelihood = ({ fit, changes }: Arrangement): number =>
      Math.max(0, fit) ** 2 / (2 * pairs) - CHANGE_COST * changes;
    beam = beam
      .flatMap(({ turns, fit, changes }) =>
        choices.map((turn) => ({
          turns: [...turns, turn],
          fit: turns.reduce<number>(
            (total, other, j) => total + (fits.get(turn ^ other)?.[j] ?? 0),
            fit,
          ),
          changes: changes + Number(turn !== turns.at(-1)),
        })),
      )
      .sort((a, b) => logLikelihood(b) - logLikelihood(a))
      .slice(0, BEAM);
  }
  return residuals.map((residual, i) => turned(residual, beam[0]?.turns[i] ?? 0));
}

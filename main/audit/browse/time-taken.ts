import type { TimeTaken } from "../../contract/audit.ts";

const BAND_SECONDS = 10;
const BANDS = 13;

/** Sums up how many sessions took each whole number of seconds. */
export function timeTaken(sessionsBySeconds: ReadonlyMap<number, number>): TimeTaken {
  const counts = [...sessionsBySeconds].sort(([a], [b]) => a - b);
  const total = counts.reduce((sum, [, sessions]) => sum + sessions, 0);
  const bands = Array.from({ length: BANDS }, (_, band) => ({
    fromSeconds: band * BAND_SECONDS,
    sessions: 0,
  }));
  for (const [seconds, sessions] of counts) {
    // A clock that was set back during a session makes its time negative.
    const band = bands.findLast(({ fromSeconds }) => fromSeconds <= seconds) ?? bands[0];
    if (band) band.sessions += sessions;
  }

  function within(tenths: number): number | null {
    let counted = 0;
    for (const [seconds, sessions] of counts) {
      counted += sessions;
      if (10 * counted >= tenths * total) return Math.max(0, seconds) + 1;
    }
    return null;
  }
  return { bands, medianSeconds: within(5), ninthDecileSeconds: within(9) };
}

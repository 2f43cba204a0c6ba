const FIRST_DELAY_MS = 250;
/** A queue is waiting, so even a verifier that keeps crashing is tried often. */
const MAX_DELAY_MS = 10_000;
/** After running this long, a crash is a new fault and not the last one again. */
const STABLE_MS = 30_000;

/** How long to wait before a restart, given the wait before the last one (0 for none). */
export function restartDelayMs(lastDelayMs: number, ranMs: number): number {
  if (ranMs >= STABLE_MS) return FIRST_DELAY_MS;
  return Math.min(MAX_DELAY_MS, Math.max(FIRST_DELAY_MS, 2 * lastDelayMs));
}

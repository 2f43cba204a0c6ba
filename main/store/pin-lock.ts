import { appendAudit } from "./audit.ts";
import type { Actor } from "./events.ts";
import {
  clearGuesses,
  countGuess,
  type Guesses,
  type GuessPolicy,
  readGuesses,
} from "./guesses.ts";
import type { Db } from "./schema.ts";

const MINUTE_MS = 60_000;

/** A year of waiting buys 20 guesses in all, at 10,000 PINs or more. */
export const PIN_POLICY: GuessPolicy = {
  maxWrong: 5,
  firstWaitMs: 15 * MINUTE_MS,
  longestWaitMs: 365 * 24 * 60 * MINUTE_MS,
};

export interface PinTry {
  readonly accountId: string;
  readonly sessionId: string;
  readonly lane: string;
  readonly actor: Actor;
}

export async function isPinLocked(db: Db, accountId: string, nowMs: number): Promise<boolean> {
  return (await readGuesses(db, `pin:${accountId}`, nowMs)).waitMs > 0;
}

/** How the account stands if this PIN proves wrong. Null if it is locked. */
export function countPinTry(db: Db, pinTry: PinTry, nowMs: number): Promise<Guesses | null> {
  return db.transaction().execute(async (tx) => {
    const guesses = await countGuess(tx, `pin:${pinTry.accountId}`, PIN_POLICY, nowMs);
    if (!guesses.counted) return null;
    const event = { type: "pin-tried", inARow: guesses.wrong } as const;
    await appendAudit(tx, { ...pinTry, event, atMs: nowMs });
    return guesses;
  });
}

export function forgetWrongPins(tx: Db, accountId: string): Promise<void> {
  return clearGuesses(tx, `pin:${accountId}`);
}

/** Gives the account all its tries again. Resolves to whether it was locked. */
export function unlockPin(
  db: Db,
  accountId: string,
  managerId: string,
  nowMs: number,
): Promise<boolean> {
  return db.transaction().execute(async (tx) => {
    const wasLocked = await isPinLocked(tx, accountId, nowMs);
    await forgetWrongPins(tx, accountId);
    const event = { type: "account-unlocked", wasLocked } as const;
    await appendAudit(tx, { event, actor: `staff:${managerId}`, accountId, atMs: nowMs });
    return wasLocked;
  });
}

import { type AccountChange, replacePin } from "./accounts.ts";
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
export async function unlockPin(tx: Db, change: AccountChange): Promise<boolean> {
  const wasLocked = await isPinLocked(tx, change.accountId, change.atMs);
  await forgetWrongPins(tx, change.accountId);
  await appendAudit(tx, { ...change, event: { type: "account-unlocked", wasLocked } });
  return wasLocked;
}

/** The new PIN starts with all its tries. */
export async function resetPin(tx: Db, pinHash: string, change: AccountChange): Promise<void> {
  const wasLocked = await isPinLocked(tx, change.accountId, change.atMs);
  await replacePin(tx, change.accountId, pinHash);
  await forgetWrongPins(tx, change.accountId);
  await appendAudit(tx, { ...change, event: { type: "pin-reset", wasLocked } });
}

import { lockChainWide } from "./chain-lock.ts";
import type { Db } from "./schema.ts";

/** What is being guessed. It never holds a name. */
export type Subject = `${"pin" | "password" | "bypass"}:${string}`;

export interface GuessPolicy {
  /** The wrong guess in a row that brings the first wait. Each further one doubles it. */
  readonly maxWrong: number;
  readonly firstWaitMs: number;
  readonly longestWaitMs: number;
}

export interface Guesses {
  readonly wrong: number;
  /** Until the next guess may be made. */
  readonly waitMs: number;
}

export async function readGuesses(db: Db, subject: Subject, nowMs: number): Promise<Guesses> {
  const row = await db
    .selectFrom("guesses")
    .select(["wrong", "next_at_ms"])
    .where("subject", "=", subject)
    .executeTakeFirst();
  if (!row) return { wrong: 0, waitMs: 0 };
  return { wrong: row.wrong, waitMs: Math.max(0, (row.next_at_ms ?? nowMs) - nowMs) };
}

/**
 * Counts a guess as wrong before anything is compared, so that neither a crash nor a second guess
 * at the same time gains a try. A right one is taken back by `clearGuesses`. During a wait nothing
 * is counted, and nothing may be compared.
 */
export async function countGuess(
  tx: Db,
  subject: Subject,
  { maxWrong, firstWaitMs, longestWaitMs }: GuessPolicy,
  nowMs: number,
): Promise<Guesses & { readonly counted: boolean }> {
  if (!tx.isTransaction) throw new Error("A guess must be counted in a transaction.");
  await lockChainWide(tx, `guesses ${subject}`);
  const before = await readGuesses(tx, subject, nowMs);
  if (before.waitMs > 0) return { ...before, counted: false };
  const wrong = before.wrong + 1;
  const waitMs =
    wrong < maxWrong ? 0 : Math.min(longestWaitMs, firstWaitMs * 2 ** (wrong - maxWrong));
  // Without a wait there is no time, so that setting the clock back locks nothing.
  const row = { wrong, last_at_ms: nowMs, next_at_ms: waitMs > 0 ? nowMs + waitMs : null };
  await tx
    .insertInto("guesses")
    .values({ subject, ...row })
    .onConflict((conflict) => conflict.column("subject").doUpdateSet(row))
    .execute();
  return { wrong, waitMs, counted: true };
}

export async function clearGuesses(tx: Db, subject: Subject): Promise<void> {
  await tx.deleteFrom("guesses").where("subject", "=", subject).execute();
}

/** Anyone can make up names, so their rows must not stay. */
export async function forgetPasswordGuesses(tx: Db, beforeMs: number): Promise<void> {
  await tx
    .deleteFrom("guesses")
    .where("subject", "like", "password:%")
    .where("last_at_ms", "<", beforeMs)
    .execute();
}

import { createHmac } from "node:crypto";
import type { Credentials } from "../contract/terminal.ts";
import { clearGuesses, countGuess, forgetPasswordGuesses, type GuessPolicy } from "./guesses.ts";
import { passwordMatches } from "./hashing.ts";
import type { Store } from "./open.ts";
import { shopKey } from "./shop-scope.ts";
import { isUnchanged, type StaffMember } from "./staff.ts";

/** Nobody may be there to release a manager, so these waits stay short. */
export const PASSWORD_POLICY: GuessPolicy = {
  maxWrong: 5,
  firstWaitMs: 30_000,
  longestWaitMs: 15 * 60_000,
};
const FORGET_AFTER_MS = 24 * 60 * 60_000;

export type CredentialsCheck =
  | { readonly outcome: "right"; readonly member: StaffMember }
  | { readonly outcome: "wrong" }
  | { readonly outcome: "wait"; readonly waitMs: number };

/**
 * Guesses are counted for each name and `source`, so that one source cannot make another wait.
 * A name that nobody has, or a disabled one, is treated alike, so that the waits do not tell which
 * names exist.
 */
export async function checkCredentials(
  { db, keys }: Store,
  { name, password }: Credentials,
  source: string,
  nowMs: number,
): Promise<CredentialsCheck> {
  const row = await db.selectFrom("staff").selectAll().where("name", "=", name).executeTakeFirst();
  // With the revision in it, a new password need not sit out the old one's wait.
  const guessed = row?.revision ? [name, source, row.revision] : [name, source];
  // Keyed, because people type passwords into the field for the name.
  const digest = createHmac("sha256", keys.guesses).update(shopKey(JSON.stringify(guessed)));
  const subject = `password:${digest.digest("hex")}` as const;
  const { counted, waitMs } = await db.transaction().execute(async (tx) => {
    await forgetPasswordGuesses(tx, nowMs - FORGET_AFTER_MS);
    return countGuess(tx, subject, PASSWORD_POLICY, nowMs);
  });
  if (!counted) return { outcome: "wait", waitMs };
  const right = await passwordMatches(password, row?.password_hash ?? null);
  if (!row || !right || row.disabled_at_ms !== null) return { outcome: "wrong" };
  await clearGuesses(db, subject);
  const member = { id: row.id, name: row.name, role: row.role, revision: row.revision };
  // The hash may have waited its turn for seconds.
  return (await isUnchanged(db, member)) ? { outcome: "right", member } : { outcome: "wrong" };
}

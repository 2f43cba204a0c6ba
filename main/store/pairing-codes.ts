import { createHmac, randomInt } from "node:crypto";
import { PAIRING_CODE_DIGITS } from "../contract/team.ts";
import { appendAudit } from "./audit.ts";
import type { Actor } from "./events.ts";
import type { Keys } from "./keys.ts";
import { addKiosk, type Paired } from "./kiosks.ts";
import type { Store } from "./open.ts";

/** Time to walk to the kiosk, and to get past its browser's warning. */
export const PAIRING_CODE_MS: number = 10 * 60_000;
/** From all addresses together. A code of eight digits is then guessed once in five million. */
export const MAX_WRONG_CODES = 20;

function hashCode(keys: Keys, code: string): string {
  return createHmac("sha256", keys.codes).update(`pairing ${code}`).digest("hex");
}

/** Replaces the lane's earlier code. The code cannot be read again. */
export function issuePairingCode(
  { db, keys }: Store,
  lane: string,
  actor: Actor,
  nowMs: number,
): Promise<{ code: string; expiresAtMs: number }> {
  const expiresAtMs = nowMs + PAIRING_CODE_MS;
  return db.transaction().execute(async (tx) => {
    await tx.deleteFrom("pairing_codes").where("lane", "=", lane).execute();
    for (;;) {
      const code = String(randomInt(10 ** PAIRING_CODE_DIGITS)).padStart(PAIRING_CODE_DIGITS, "0");
      const added = await tx
        .insertInto("pairing_codes")
        .values({
          code_hash: hashCode(keys, code),
          lane,
          issued_by: actor,
          expires_at_ms: expiresAtMs,
          wrong_guesses: 0,
        })
        .onConflict((conflict) => conflict.column("code_hash").doNothing())
        .returning("lane")
        .executeTakeFirst();
      // Another lane has these very digits.
      if (!added) continue;
      const event = { type: "pairing-code-issued", expiresAtMs } as const;
      await appendAudit(tx, { event, actor, lane, atMs: nowMs });
      return { code, expiresAtMs };
    }
  });
}

/** Null if the code is wrong, used or too old. A wrong one counts against every code that waits. */
export function redeemPairingCode(
  { db, keys }: Store,
  code: string,
  replaces: string | undefined,
  nowMs: number,
): Promise<Paired | null> {
  return db.transaction().execute(async (tx) => {
    await tx
      .deleteFrom("pairing_codes")
      .where((row) =>
        row.or([row("expires_at_ms", "<=", nowMs), row("wrong_guesses", ">=", MAX_WRONG_CODES)]),
      )
      .execute();
    const spent = await tx
      .deleteFrom("pairing_codes")
      .where("code_hash", "=", hashCode(keys, code))
      .returning(["lane", "issued_by as actor"])
      .executeTakeFirst();
    if (spent) return addKiosk(tx, { ...spent, replaces, byCode: true }, nowMs);
    const { numUpdatedRows } = await tx
      .updateTable("pairing_codes")
      .set((row) => ({ wrong_guesses: row("wrong_guesses", "+", 1) }))
      .executeTakeFirstOrThrow();
    // Only while there is something to guess, so that a stranger cannot fill the log.
    if (numUpdatedRows > 0n) {
      const event = { type: "pairing-code-refused" } as const;
      await appendAudit(tx, { event, actor: "nobody", atMs: nowMs });
    }
    return null;
  });
}

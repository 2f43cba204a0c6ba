import type { BypassCode } from "../contract/override.ts";
import { appendAudit, recordAudit } from "../store/audit.ts";
import { findBypassCode } from "../store/bypass-codes.ts";
import type { BypassRefusal } from "../store/events/overrides.ts";
import type { Actor } from "../store/events.ts";
import { countGuess, type GuessPolicy } from "../store/guesses.ts";
import { isOpenPurchase, type SessionRecord } from "./record.ts";
import { type Refusal, type Result, refuse } from "./refusal.ts";
import type { Registry } from "./registry.ts";

/** A code's seven days allow 17 guesses, each with a chance of at most five in 10⁹. */
export const BYPASS_POLICY: GuessPolicy = {
  maxWrong: 5,
  firstWaitMs: 15 * 60_000,
  longestWaitMs: 24 * 60 * 60_000,
};

const REFUSALS: Readonly<Record<BypassRefusal, Refusal>> = {
  locked: "too-many-wrong-codes",
  wrong: "wrong-code",
  amount: "amount-not-covered",
  expired: "code-expired",
  "used-up": "code-used-up",
  revoked: "code-revoked",
};

/** The terminal knows no exchange rates, so a highest amount covers no other currency. */
function covers({ maxAmountMinor, currency }: BypassCode, session: SessionRecord): boolean {
  if (maxAmountMinor === null) return true;
  const { amountMinor } = session;
  return session.currency === currency && amountMinor !== null && amountMinor <= maxAmountMinor;
}

/** The try is on the disk before the code is compared, and only an approval takes it back. */
export function enterBypassCode(
  registry: Registry,
  id: string,
  code: string,
  actor: Actor,
): Promise<Result<SessionRecord>> {
  const { store, now } = registry.context;
  return registry.withLock(id, async ({ session, apply }) => {
    const { accountId, lane } = session;
    if (!isOpenPurchase(session) || accountId === null) return refuse("wrong-state");
    const entry = { actor, atMs: now(), sessionId: id, accountId, lane };

    async function turnDown(
      cause: BypassRefusal,
      codeId: string | null,
      waitMs?: number,
    ): Promise<Result<never>> {
      const event = { type: "bypass-code-refused", cause, codeId } as const;
      await recordAudit(store.db, { ...entry, event });
      return refuse(REFUSALS[cause], waitMs);
    }

    const { counted, waitMs } = await store.db.transaction().execute(async (tx) => {
      const guesses = await countGuess(tx, `bypass:${accountId}`, BYPASS_POLICY, entry.atMs);
      const event = { type: "bypass-code-tried", inARow: guesses.wrong } as const;
      if (guesses.counted) await appendAudit(tx, { ...entry, event });
      return guesses;
    });
    if (!counted) return turnDown("locked", null, waitMs);
    const found = await findBypassCode(store, accountId, code, now());
    if (!found) return turnDown("wrong", null);
    if (found.status !== "live") return turnDown(found.status, found.id);
    if (!covers(found, session)) return turnDown("amount", found.id);
    return apply({ type: "bypass-code-used", codeId: found.id, note: found.reason }, actor);
  });
}

import { createHmac, randomUUID } from "node:crypto";
import { appendAudit } from "./audit.ts";
import type { Actor } from "./events.ts";
import type { Keys } from "./keys.ts";
import type { Db } from "./schema.ts";

/** All that is kept of a card's number. */
export interface CardDigest {
  readonly hash: string;
  readonly lastFour: string;
}

/** Spaces, dashes and case are how a number is printed, and no part of it. */
export function digestCard(keys: Keys, number: string): CardDigest {
  const plain = number
    .normalize("NFKC")
    .replace(/[\s\p{Pd}]/gu, "")
    .toUpperCase();
  return {
    hash: createHmac("sha256", keys.cards).update(plain).digest("hex"),
    // The end of a short number would be most of it.
    lastFour: plain.length < 8 ? "" : plain.slice(-4),
  };
}

export async function findCardAccount(
  db: Db,
  { hash }: CardDigest,
): Promise<{ readonly id: string; readonly name: string } | null> {
  const row = await db
    .selectFrom("cards")
    .innerJoin("accounts", "accounts.id", "account_id")
    .select(["accounts.id", "name"])
    .where("card_hash", "=", hash)
    .executeTakeFirst();
  return row ?? null;
}

/** A card belongs to one account. If that is another, nothing changes. */
export async function addCard(
  tx: Db,
  card: CardDigest,
  { accountId, actor, atMs }: { accountId: string; actor: Actor; atMs: number },
): Promise<"added" | "already-added" | "taken"> {
  const owner = await findCardAccount(tx, card);
  if (owner) return owner.id === accountId ? "already-added" : "taken";
  const id = randomUUID();
  await tx
    .insertInto("cards")
    .values({
      id,
      card_hash: card.hash,
      account_id: accountId,
      last_four: card.lastFour,
      created_at_ms: atMs,
    })
    .execute();
  await appendAudit(tx, { event: { type: "card-added", cardId: id }, actor, atMs, accountId });
  return "added";
}

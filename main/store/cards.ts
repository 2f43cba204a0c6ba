import { createHmac, randomUUID } from "node:crypto";
import type { AccountChange } from "./accounts.ts";
import { appendAudit } from "./audit.ts";
import type { Db, Schema } from "./schema.ts";

/** All that is kept of a card's number. */
export interface CardDigest {
  readonly hash: string;
  readonly lastFour: string;
  /** In an import: its hash from before the shop moved into a chain. */
  readonly formerHash?: string;
}

/** Spaces, dashes and case are how a number is printed, and no part of it. */
export function digestCard(keys: { readonly cards: Uint8Array }, number: string): CardDigest {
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

export function cardRow(card: CardDigest, accountId: string, nowMs: number): Schema["cards"] {
  return {
    id: randomUUID(),
    card_hash: card.hash,
    account_id: accountId,
    last_four: card.lastFour,
    created_at_ms: nowMs,
  };
}

/** A card belongs to one account. If that is another, nothing changes. */
export async function addCard(
  tx: Db,
  card: CardDigest,
  { accountId, actor, atMs }: AccountChange,
): Promise<"added" | "already-added" | "taken"> {
  const owner = await findCardAccount(tx, card);
  if (owner) return owner.id === accountId ? "already-added" : "taken";
  const row = cardRow(card, accountId, atMs);
  const added = await tx
    .insertInto("cards")
    .values(row)
    .onConflict((conflict) => conflict.column("card_hash").doNothing())
    .returning("id")
    .executeTakeFirst();
  // Another shop has added it since the look.
  if (!added) return addCard(tx, card, { accountId, actor, atMs });
  await appendAudit(tx, { event: { type: "card-added", cardId: row.id }, actor, atMs, accountId });
  return "added";
}

/** False if the account has no such card. */
export async function removeCard(tx: Db, cardId: string, change: AccountChange): Promise<boolean> {
  const { numDeletedRows } = await tx
    .deleteFrom("cards")
    .where("id", "=", cardId)
    .where("account_id", "=", change.accountId)
    .executeTakeFirstOrThrow();
  if (numDeletedRows === 0n) return false;
  await appendAudit(tx, { ...change, event: { type: "card-removed", cardId } });
  return true;
}

import { type CardDigest, digestCard } from "./cards.ts";
import { hashImei } from "./imeis.ts";
import type { Keys } from "./keys.ts";
import type { Store } from "./open.ts";

// A keyed hash cannot be made again without its secret. Those that a shop has brought into a chain
// therefore stay under its former keys.

const PIN_ORIGIN = /\$from-(.+)$/;

export function markPinHash(pinHash: string, shop: string): string {
  return `${pinHash}$from-${shop}`;
}

export async function pepperOf({ keys, formerKeys }: Store, pinHash: string): Promise<Buffer> {
  const shop = PIN_ORIGIN.exec(pinHash)?.[1];
  if (shop === undefined) return keys.pinPepper;
  const former = (await formerKeys?.all())?.get(shop);
  if (!former) throw new Error("The keys of a PIN's former shop are missing.");
  return former.pinPepper;
}

async function everyFormer({ formerKeys }: Store): Promise<Keys[]> {
  return [...((await formerKeys?.all())?.values() ?? [])];
}

/**
 * The digest under which a card is stored, or else a new one. Two shops may have given out the same
 * number before they met. The current shop's own card then goes first, and the chain's next. Between
 * those of two other shops it does not choose.
 */
export async function lookUpCard(store: Store, number: string): Promise<CardDigest> {
  const card = digestCard(store.keys, number);
  const hashes = (await everyFormer(store)).map((keys) => digestCard(keys, number).hash);
  if (hashes.length === 0) return card;
  const rows = await store.db
    .selectFrom("cards")
    .select("card_hash")
    .where("card_hash", "in", [card.hash, ...hashes])
    .execute();
  const stored = rows.map((row) => row.card_hash);
  const own = digestCard(store.formerKeys?.ofShop() ?? store.keys, number);
  if (stored.includes(own.hash)) return own;
  const [only, another] = stored;
  return only !== undefined && another === undefined ? { ...card, hash: only } : card;
}

/** For an import. Trying every shop's keys on every row would take too long. */
export function cardKeysOf({ keys, formerKeys }: Store): {
  cardKey: Buffer;
  formerCardKey: Buffer | undefined;
} {
  return { cardKey: keys.cards, formerCardKey: formerKeys?.ofShop()?.cards };
}

/** The hash under which an IMEI is enrolled, or else a new one. */
export async function lookUpImei(store: Store, digits: string): Promise<string> {
  const hashes = (await everyFormer(store)).map((keys) => hashImei(keys, digits));
  const enrolled = store.db.selectFrom("imeis").select("imei_hash").limit(1);
  const row =
    hashes.length > 0 ? await enrolled.where("imei_hash", "in", hashes).executeTakeFirst() : null;
  return row?.imei_hash ?? hashImei(store.keys, digits);
}

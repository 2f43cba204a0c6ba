import { secretNumberIn } from "../contract/card-text.ts";
import type { Identification, Identify } from "../contract/readers.ts";
import { findAccount, findAccountName } from "../store/accounts.ts";
import { type CardDigest, findCardAccount } from "../store/cards.ts";
import { lookUpCard } from "../store/moved-hashes.ts";
import type { Store } from "../store/open.ts";
import type { CardHandles } from "./card-handles.ts";
import type { Context } from "./context.ts";

/** What a text may stand for. It can be stored, which a card's number cannot. */
export interface Meanings {
  readonly card: CardDigest;
  /** Of the account of exactly that name. */
  readonly accountId: string | null;
}

export async function meaningsOf(store: Store, text: string): Promise<Meanings> {
  return {
    card: await lookUpCard(store, secretNumberIn(text) ?? text),
    accountId: (await findAccount(store.db, text.normalize("NFC")))?.id ?? null,
  };
}

export async function identifyBy(
  { store, now }: Context,
  handles: CardHandles,
  { card, accountId }: Meanings,
  source: Identify["source"],
): Promise<Identification> {
  const name = accountId === null ? null : await findAccountName(store.db, accountId);
  const byName =
    name === null ? null : ({ kind: "account", account: name, lastFour: null } as const);
  // Someone else's card must not take over a name that the cashier types.
  if (byName && source === "typed") return byName;
  const { lastFour } = card;
  const owner = await findCardAccount(store.db, card);
  if (owner) return { kind: "account", account: owner.name, lastFour };
  return byName ?? { kind: "unknown", lastFour, handle: await handles.issue(card, now()) };
}

/** Finds the account of a card, else the account of exactly that name. */
export async function identify(
  context: Context,
  handles: CardHandles,
  { text, source }: Identify,
): Promise<Identification> {
  return identifyBy(context, handles, await meaningsOf(context.store, text), source);
}

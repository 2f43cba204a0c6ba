import { secretNumberIn } from "../contract/card-text.ts";
import type { Identification, Identify } from "../contract/readers.ts";
import { findAccount } from "../store/accounts.ts";
import { findCardAccount } from "../store/cards.ts";
import { lookUpCard } from "../store/moved-hashes.ts";
import type { CardHandles } from "./card-handles.ts";
import type { Context } from "./context.ts";

/** Finds the account of a card, else the account of exactly that name. */
export async function identify(
  { store, now }: Context,
  handles: CardHandles,
  { text, source }: Identify,
): Promise<Identification> {
  const named = await findAccount(store.db, text.normalize("NFC"));
  const byName = named && ({ kind: "account", account: named.name, lastFour: null } as const);
  // Someone else's card must not take over a name that the cashier types.
  if (byName && source === "typed") return byName;
  const card = await lookUpCard(store, secretNumberIn(text) ?? text);
  const { lastFour } = card;
  const owner = await findCardAccount(store.db, card);
  if (owner) return { kind: "account", account: owner.name, lastFour };
  return byName ?? { kind: "unknown", lastFour, handle: handles.issue(card, now()) };
}

import { addCard, type CardDigest } from "../store/cards.ts";
import type { Actor } from "../store/events.ts";
import type { Db } from "../store/schema.ts";
import { findSession } from "../store/sessions.ts";
import { inShop } from "../store/shop-scope.ts";
import type { LaneScans } from "./lane-scans.ts";
import type { SessionRecord } from "./record.ts";
import type { Registry } from "./registry.ts";

export interface PromisedCard {
  readonly sessionId: string;
  readonly card: CardDigest;
  readonly actor: Actor;
}

/** False if another verifier has dealt with it. */
async function claim(tx: Db, { sessionId, card }: PromisedCard): Promise<boolean> {
  const { numDeletedRows } = await tx
    .deleteFrom("enrolment_cards")
    .where("session_id", "=", sessionId)
    .where("card_hash", "=", card.hash)
    .executeTakeFirstOrThrow();
  return numDeletedRows > 0n;
}

/** Links the card only if the enrolment, which has ended, succeeded. Tells its lane either way. */
async function settle(registry: Registry, scans: LaneScans, promised: PromisedCard): Promise<void> {
  const { store, now } = registry.context;
  const { sessionId, card, actor } = promised;
  const note = await store.db.transaction().execute(async (tx) => {
    const session = await findSession<SessionRecord>(tx, sessionId);
    if (!session || (store.cluster && !(await claim(tx, promised)))) return null;
    const { state, accountId, lane } = session;
    const linked =
      state === "enrolled" &&
      accountId !== null &&
      (await addCard(tx, card, { accountId, actor, atMs: now() })) !== "taken";
    return { lane, linked };
  });
  if (note)
    await scans.noteCard(note.lane, { sessionId, lastFour: card.lastFour, linked: note.linked });
}

/** On PostgreSQL the promise then outlasts this verifier. */
export async function keepPromise(registry: Registry, promised: PromisedCard): Promise<void> {
  const { db, cluster } = registry.context.store;
  if (!cluster) return;
  const { sessionId, card, actor } = promised;
  await db
    .insertInto("enrolment_cards")
    .values({ session_id: sessionId, card_hash: card.hash, last_four: card.lastFour, actor })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** Waits for the enrolment's end, unless the verifier stops first. */
export async function linkAfterEnrolment(
  registry: Registry,
  scans: LaneScans,
  promised: PromisedCard,
  stopping: AbortSignal,
): Promise<void> {
  const { sessionId } = promised;
  const read = (): ReturnType<Registry["find"]> => registry.find(sessionId);
  let session = await read();
  while (session?.endedAtMs === null && !stopping.aborted)
    session = await registry.changes.poll(`session:${sessionId}`, read, session.version, stopping);
  if (session && session.endedAtMs !== null) await settle(registry, scans, promised);
}

/** PostgreSQL only: in all shops, the cards for which no verifier is waiting any longer. */
export async function linkLeftCards(registry: Registry, scans: LaneScans): Promise<void> {
  const rows = await registry.context.store.db
    .selectFrom("all_enrolment_cards as cards")
    .innerJoin("all_sessions", "id", "session_id")
    .selectAll("cards")
    .where("ended_at_ms", "is not", null)
    .execute();
  for (const { shop_id, session_id: sessionId, card_hash: hash, last_four, actor } of rows) {
    const card = { hash, lastFour: last_four };
    await inShop(shop_id, () => settle(registry, scans, { sessionId, card, actor }));
  }
}

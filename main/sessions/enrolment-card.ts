import { addCard, type CardDigest } from "../store/cards.ts";
import type { Actor } from "../store/events.ts";
import type { Registry } from "./registry.ts";

/** Waits for an enrolment's end, and links the card only if it succeeded. Returns whether it did. */
export async function linkAfterEnrolment(
  registry: Registry,
  { sessionId, card, actor }: { sessionId: string; card: CardDigest; actor: Actor },
  stopping: AbortSignal,
): Promise<boolean> {
  const { store, now } = registry.context;
  const read = (): ReturnType<Registry["find"]> => registry.find(sessionId);
  let session = await read();
  while (session?.endedAtMs === null && !stopping.aborted)
    session = await registry.changes.poll(`session:${sessionId}`, read, session.version, stopping);
  if (session?.state !== "enrolled" || session.accountId === null) return false;
  const link = { accountId: session.accountId, actor, atMs: now() };
  return (await store.db.transaction().execute((tx) => addCard(tx, card, link))) !== "taken";
}

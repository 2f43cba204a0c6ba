import type { Db } from "../../store/schema.ts";
import type { Seal } from "./records.ts";

async function holdsHead(db: Db, { head }: Seal, stored: Seal): Promise<boolean> {
  if (head.seq === stored.head.seq) return head.hash === stored.head.hash;
  if (head.seq <= stored.anchor.seq) return true;
  const row = db.selectFrom("audit_events").select("hash").where("seq", "=", head.seq);
  return head.seq < stored.head.seq && (await row.executeTakeFirst())?.hash === head.hash;
}

function hasNewBreak(seen: Seal, stored: Seal): boolean {
  const known = new Set(seen.breaks.map(({ foundAtMs }) => foundAtMs));
  return stored.breaks.some(({ foundAtMs }) => !known.has(foundAtMs));
}

/**
 * The seal that the log must answer to. That is the `stored` one if other signers can have led to it
 * from the one that was `seen` earlier.
 */
export async function bindingSeal(db: Db, seen: Seal, stored: Seal): Promise<Seal> {
  if (stored.epoch < seen.epoch) return seen;
  if (stored.epoch === seen.epoch) {
    const grew = stored.anchor.seq >= seen.anchor.seq && (await holdsHead(db, seen, stored));
    return grew ? stored : seen;
  }
  if (hasNewBreak(seen, stored) || (await holdsHead(db, seen, stored))) return stored;
  // A signer that never saw those rows has signed the log afresh without them, and found nothing.
  return { ...stored, head: seen.head };
}

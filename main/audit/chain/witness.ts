import type { Db } from "../../store/schema.ts";
import type { Seal } from "./records.ts";

/** Whether other signers can have led from a seal that was `seen` to the one that is `stored` now. */
export async function grewFrom(db: Db, seen: Seal, stored: Seal): Promise<boolean> {
  // Whoever begins an epoch has recorded what was wrong with the last one.
  if (stored.epoch !== seen.epoch) return stored.epoch > seen.epoch;
  const { seq, hash } = seen.head;
  if (stored.head.seq < seq || stored.anchor.seq < seen.anchor.seq) return false;
  if (stored.head.seq === seq) return stored.head.hash === hash;
  if (seq <= stored.anchor.seq) return true;
  const row = db.selectFrom("audit_events").select("hash").where("seq", "=", seq);
  return (await row.executeTakeFirst())?.hash === hash;
}

import type { Context } from "../sessions/context.ts";
import { SCAN_MS } from "../sessions/lane-scans.ts";
import type { Db } from "../store/schema.ts";
import { repeat } from "./repeat.ts";

const TIDY_MS = 60_000;
const EXPIRING = [
  "all_card_handles",
  "all_customer_imports",
  "all_kiosk_polls",
  "all_reader_hosts",
] as const;

/** In all shops. Requests check the time for themselves. */
export async function forgetExpired(db: Db, nowMs: number): Promise<void> {
  const now = Math.floor(nowMs);
  for (const table of EXPIRING) await db.deleteFrom(table).where("until_ms", "<=", now).execute();
  await db
    .updateTable("all_lane_scans")
    .set({ scan: null, scan_at_ms: null })
    .where("scan_at_ms", "<", now - SCAN_MS)
    .execute();
}

/** PostgreSQL only. The result stops it. */
export function startCounterUpkeep({ store, now, log }: Context): () => Promise<void> {
  return repeat("retention", TIDY_MS, log, () => forgetExpired(store.db, now()));
}

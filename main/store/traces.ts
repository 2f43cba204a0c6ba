import { lockChainWide } from "./chain-lock.ts";
import type { Db } from "./schema.ts";

const DAY_MS = 86_400_000;
export const TRACE_DAYS = 30;
/** Two thousand enrolments' worth. Each answer is compared with all of them. */
export const MAX_TRACES = 5_000;

function dayOf(nowMs: number): number {
  return Math.floor(nowMs / DAY_MS);
}

export async function forgetOldTraces(db: Db, nowMs: number): Promise<void> {
  await db
    .deleteFrom("trace_digests")
    .where("day", "<", dayOf(nowMs) - TRACE_DAYS)
    .execute();
}

/** Keeps a digest, and gives those from before it. Of two sent at once, one sees the other. */
export function addTrace(db: Db, digest: Buffer, nowMs: number): Promise<Buffer[]> {
  return db.transaction().execute(async (tx) => {
    await lockChainWide(tx, "traces");
    await forgetOldTraces(tx, nowMs);
    const rows = await tx.selectFrom("trace_digests").select("digest").execute();
    if (rows.length >= MAX_TRACES) {
      const oldest = tx.selectFrom("trace_digests").select("digest").orderBy("day").limit(1);
      await tx.deleteFrom("trace_digests").where("digest", "in", oldest).execute();
    }
    const day = dayOf(nowMs);
    await tx
      .insertInto("trace_digests")
      .values({ digest, day })
      .onConflict((conflict) => conflict.column("digest").doUpdateSet({ day }))
      .execute();
    return rows.map((row) => row.digest);
  });
}

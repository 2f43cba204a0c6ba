import { RETENTION_DAYS } from "../../contract/settings.ts";
import { appendAudit, recordAudit } from "../../store/audit.ts";
import type { Store } from "../../store/open.ts";
import type { Db } from "../../store/schema.ts";
import { readShop } from "../../store/shop.ts";
import { openBreaks } from "./breaks.ts";
import { cutoffMs } from "./cutoff.ts";
import { openEvidence } from "./evidence.ts";
import { Inspection } from "./inspection.ts";
import type { Row } from "./log-rows.ts";
import { pointOf } from "./records.ts";
import type { Signer, SignerOptions } from "./signer.ts";

const SESSIONS_PER_BATCH = 50;

/** The oldest rows, in pages that have been checked against their checkpoints. */
async function* soundPages(
  signer: Signer,
  { store, dataDir, signal }: SignerOptions,
): AsyncGenerator<Row[], void> {
  const evidence = await openEvidence(store, dataDir);
  try {
    const inspection = new Inspection(store, evidence);
    for await (const page of inspection.pages()) {
      // Deleting such rows would destroy the evidence, and their dates may be forged.
      if (inspection.differences.any) return await signer.recordBreaks();
      const rows = page.map(({ row }) => row);
      if (signal?.aborted || rows.some(({ seq }) => seq > evidence.file.head.seq)) return;
      yield rows;
    }
  } finally {
    await evidence.file.close();
  }
}

/** A row from a time when the clock ran ahead is as old as the next one that has a possible date. */
async function dateOf(db: Db, row: Row, nowMs: number): Promise<Pick<Row, "seq" | "at_ms">> {
  if (row.at_ms <= nowMs) return row;
  const next = await db
    .selectFrom("audit_events")
    .select(["seq", "at_ms"])
    .where("seq", ">", row.seq)
    .where("at_ms", "<=", nowMs)
    .orderBy("seq")
    .limit(1)
    .executeTakeFirst();
  return next ?? row;
}

/** Those that have ended, and of which the log holds no row any more. */
async function deleteSessions(db: Db, anchorSeq: number): Promise<number> {
  const old = db
    .selectFrom("session_index")
    .select("session_id")
    .where("first_seq", "<=", anchorSeq)
    .where("last_seq", "<=", anchorSeq)
    .where("ended_at_ms", "is not", null)
    .limit(SESSIONS_PER_BATCH);
  const { numDeletedRows } = await db
    .deleteFrom("sessions")
    .where("id", "in", old)
    .executeTakeFirstOrThrow();
  return Number(numDeletedRows);
}

/** The setting is in the database, where an attacker could lower it to have recent rows removed. */
async function retentionDaysOf({ db }: Store): Promise<number | null> {
  const { retentionDays } = await readShop(db);
  return Number.isInteger(retentionDays) ? Math.max(RETENTION_DAYS.min, retentionDays ?? 0) : null;
}

/** False is certain. It spares reading a shop's checkpoints, which PostgreSQL hands over all at once. */
export async function mayHaveOldRows(store: Store, nowMs: number): Promise<boolean> {
  const retentionDays = await retentionDaysOf(store);
  const beforeMs = retentionDays && (await cutoffMs(store.db, retentionDays, nowMs));
  if (beforeMs === null) return false;
  const oldest = store.db.selectFrom("audit_events").selectAll().orderBy("seq").limit(1);
  const row = await oldest.executeTakeFirst();
  return row !== undefined && (await dateOf(store.db, row, nowMs)).at_ms < beforeMs;
}

/** Removes the rows and the sessions that are past the shop's retention, unless a break is open. */
export async function applyRetention(signer: Signer, options: SignerOptions): Promise<void> {
  const { store, now } = options;
  const retentionDays = await retentionDaysOf(store);
  const beforeMs = retentionDays && (await cutoffMs(store.db, retentionDays, now()));
  if (retentionDays === null || beforeMs === null) return;
  await signer.sign();
  let [rows, sessions, oldToSeq] = [0, 0, Number.NEGATIVE_INFINITY];
  for await (const page of soundPages(signer, options)) {
    let old = 0;
    for (const row of page) {
      if (row.seq > oldToSeq) {
        const { seq, at_ms } = await dateOf(store.db, row, now());
        if (at_ms >= beforeMs) break;
        oldToSeq = seq;
      }
      old++;
    }
    const last = page[old - 1];
    // A manager who has set too short a time can still stop it.
    const unchanged = retentionDays === (await retentionDaysOf(store));
    if (!last || !unchanged) break;
    let allowed = false;
    await signer.amend(
      ({ anchor, breaks }) => {
        // Only here is it certain that no other verifier has found a break, or has got further.
        allowed = openBreaks(breaks).length === 0 && anchor.seq < last.seq;
        return allowed ? { anchor: pointOf(last) } : {};
      },
      async (tx) => {
        if (!allowed) return;
        const event = { type: "retention-started", retentionDays, beforeMs } as const;
        if (rows === 0) await appendAudit(tx, { event, actor: "verifier", atMs: now() });
        await tx.deleteFrom("audit_events").where("seq", "<=", last.seq).execute();
      },
    );
    if (!allowed) break;
    rows += old;
    for (let gone = SESSIONS_PER_BATCH; gone === SESSIONS_PER_BATCH; sessions += gone)
      gone = await deleteSessions(store.db, last.seq);
    if (old < page.length) break;
  }
  if (rows === 0) return;
  const event = { type: "retention-finished", rows, sessions } as const;
  await recordAudit(store.db, { event, actor: "verifier", atMs: now() });
}

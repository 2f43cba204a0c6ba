import { hash } from "node:crypto";
import type { Db, Schema } from "../../store/schema.ts";
import type { Point } from "./records.ts";

export type Row = Schema["audit_events"];

/** So many are read, hashed or deleted in a few milliseconds. */
export const PAGE_ROWS = 512;

export function readPage(db: Db, afterSeq: number, lastSeq: number): Promise<Row[]> {
  return db
    .selectFrom("audit_events")
    .selectAll()
    .where("seq", ">", afterSeq)
    .where("seq", "<=", Math.min(lastSeq, Number.MAX_SAFE_INTEGER))
    .orderBy("seq")
    .limit(PAGE_ROWS)
    .execute();
}

/** The number of the first or the last row. Null if there is none. */
export async function edgeSeq(db: Db, edge: "min" | "max"): Promise<number | null> {
  const { seq } = await db
    .selectFrom("audit_events")
    .select(({ fn }) => fn[edge]<number | null>("seq").as("seq"))
    .executeTakeFirstOrThrow();
  return seq;
}

/** What a row says, apart from its place in the chain. */
export function contentOf(row: Row): unknown[] {
  return [row.at_ms, row.event, row.actor, row.session_id, row.account_id, row.lane, row.detail];
}

export function hashHolds(row: Row): boolean {
  const text = JSON.stringify([row.previous_hash, row.seq, ...contentOf(row)]);
  return row.hash === hash("sha256", text);
}

export function follows(row: Row, previous: Point): boolean {
  return row.seq === previous.seq + 1 && row.previous_hash === previous.hash && hashHolds(row);
}

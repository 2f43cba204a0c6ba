import { sql } from "kysely";
import type { Db } from "../../store/schema.ts";

/** In an order of chance, so that verifiers seldom want the same one. An idle shop costs nothing. */
export async function findUnsignedShops(db: Db): Promise<string[]> {
  const rows = await db
    .selectFrom("all_unsigned_rows")
    .select("shop_id")
    // A shop that is still being moved is not listed.
    .where("shop_id", "in", db.selectFrom("shops").select("id"))
    .groupBy("shop_id")
    .orderBy(sql`random()`)
    .execute();
  return rows.map((row) => row.shop_id);
}

/** In the current shop. Also forgets rows that were cut off, which nobody can sign any more. */
export async function forgetSignedRows(db: Db, signedSeq: number): Promise<void> {
  await sql`delete from unsigned_rows where seq <= ${signedSeq}
    or seq > (select coalesce(max(seq), 0) from audit_events)`.execute(db);
}

export interface LogStamp {
  readonly shop: string;
  /** Changes with the end of the log or of its checkpoints, with the seal and with the settings. */
  readonly stamp: string;
  readonly empty: boolean;
}

/** For all shops, in one query. */
export async function readLogStamps(db: Db): Promise<LogStamp[]> {
  const { rows } = await sql<LogStamp>`
    select id as shop, coalesce(last_row, last_line, seal) is null as empty,
      encode(sha256(convert_to(row(last_row, last_line, seal, settings)::text, 'UTF8')), 'base64') as stamp
    from (select id,
      (select hash from all_audit_events where shop_id = id order by seq desc limit 1) as last_row,
      (select max(number)::text from all_audit_checkpoints where shop_id = id) as last_line,
      (select value from all_settings where shop_id = id and name = 'chain') as seal,
      (select value from all_settings where shop_id = id and name = 'shop') as settings
      from shops offset 0) as logs
    order by random()`.execute(db);
  return rows;
}

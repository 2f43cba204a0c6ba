import type { AuditFilter } from "../../contract/audit-filter.ts";
import type { Db } from "../../store/schema.ts";
import { type DescribedRow, describeRows } from "./describe.ts";
import { matchingRows, matchingSeqs, WIDEST_WINDOW } from "./matching-rows.ts";
import { readActorNames } from "./names.ts";
import { scopeOf } from "./scope.ts";
import { windows } from "./seq-range.ts";

export { dayRange } from "./days.ts";
export type { DescribedRow };

const BATCH_ROWS = 500;

/** The rows that pass the filter, oldest first. Rows written after the reading began are left out. */
export async function* auditRows(
  db: Db,
  filter: AuditFilter,
  timeZone: string,
): AsyncIterable<DescribedRow[]> {
  const scope = await scopeOf(db, filter, timeZone);
  const actorNames = await readActorNames(db);
  for await (const rows of matchingRows(db, scope, "asc", BATCH_ROWS)) {
    yield await describeRows(db, actorNames, rows);
  }
}

export async function countAuditRows(
  db: Db,
  filter: AuditFilter,
  timeZone: string,
): Promise<number> {
  const scope = await scopeOf(db, filter, timeZone);
  let count = 0;
  for await (const window of windows(db, scope.seqs, WIDEST_WINDOW, "asc")) {
    const { rows } = await db
      .selectFrom(matchingSeqs(db, scope, window).as("matching"))
      .select((eb) => eb.fn.countAll<number>().as("rows"))
      .executeTakeFirstOrThrow();
    count += rows;
  }
  return count;
}

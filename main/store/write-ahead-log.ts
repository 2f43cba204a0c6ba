import { sql } from "kysely";
import { isPostgres } from "./dialect.ts";
import type { Db } from "./schema.ts";

/**
 * Moves the write-ahead log into the database and cuts it to nothing, since it holds earlier
 * versions of rows. False if another connection, such as a backup's, still reads from it.
 * PostgreSQL's log is the server's own affair.
 */
export async function emptyWriteAheadLog(db: Db): Promise<boolean> {
  if (isPostgres(db)) return true;
  return db.connection().execute(async (held) => {
    const { rows } = await sql<{ timeout: number }>`pragma busy_timeout`.execute(held);
    // The tills would wait for that reader as well.
    await sql`pragma busy_timeout = 0`.execute(held);
    try {
      const checkpoint = await sql<{ busy: number }>`pragma wal_checkpoint(truncate)`.execute(held);
      return checkpoint.rows[0]?.busy === 0;
    } finally {
      await sql`pragma busy_timeout = ${sql.lit(rows[0]?.timeout ?? 0)}`.execute(held);
    }
  });
}

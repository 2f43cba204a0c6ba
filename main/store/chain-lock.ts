import { sql } from "kysely";
import { isPostgres } from "./dialect.ts";
import type { Db } from "./schema.ts";

/** "removals" is for deleting phones and their links, which two shops could do in opposite order. */
type Subject = "imports" | "profiles" | "removals" | "tacs" | "traces" | `guesses ${string}`;

/**
 * Until the transaction ends, makes other shops' wait for the same subject, as its own shop's
 * already do. A transaction takes it before it touches what the subject names.
 */
export async function lockChainWide(
  tx: Db,
  subject: Subject,
  mode: "alone" | "shared" = "alone",
): Promise<void> {
  if (!isPostgres(tx)) return;
  const lock = sql.raw(`pg_advisory_xact_lock${mode === "shared" ? "_shared" : ""}`);
  await sql`select ${lock}(hashtextextended(current_schema() || ' ' || ${subject}, 0))`.execute(tx);
}

import Sqlite from "better-sqlite3";
import {
  CompiledQuery,
  type DatabaseConnection,
  Kysely,
  SqliteDialect,
  SqliteDriver,
} from "kysely";
import type { Db, Schema } from "./schema.ts";

/**
 * Takes the write lock at the start. A transaction that reads first would fail at once, without
 * waiting, if a command such as `key create` wrote in between.
 */
class ImmediateDriver extends SqliteDriver {
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw("begin immediate"));
  }
}

export function connectSqlite(path: string): Db {
  const database = new Sqlite(path);
  try {
    // Fingerprints take megabytes, and larger pages move them in fewer system calls.
    database.pragma("page_size = 16384");
    database.pragma("journal_mode = WAL");
    // A result is on the disk before anyone hears of it.
    database.pragma("synchronous = FULL");
    database.pragma("foreign_keys = ON");
  } catch (error) {
    database.close();
    throw error;
  }
  const dialect = new SqliteDialect({ database });
  dialect.createDriver = (): SqliteDriver => new ImmediateDriver({ database });
  return new Kysely<Schema>({ dialect });
}

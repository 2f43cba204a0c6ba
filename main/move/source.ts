import { readFile } from "node:fs/promises";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { Kysely, SqliteDialect } from "kysely";
import { readKeys } from "../store/keys.ts";
import { MIGRATIONS, requireKnownVersion } from "../store/migrations.ts";
import { DATABASE_FILE, KEY_FILE, type Store } from "../store/open.ts";
import type { Db, Schema } from "../store/schema.ts";
import { readSetting } from "../store/settings.ts";
import { errorCode } from "../store/startup-error.ts";
import { MoveRefusal } from "./refusal.ts";
import type { Row } from "./tables.ts";

/** A SQLite shop that nobody can change while it is open. Close it with `db.destroy()`. */
export interface Source extends Store {
  readonly dataDir: string;
  /** The text of its key file. */
  readonly keyFile: string;
  tableNames(): string[];
  columnsOf(table: string): string[];
  count(table: string): number;
  /** One at a time, in the order of the primary key. */
  rowsOf<Item = Row>(table: string, skip?: number): Iterable<Item>;
}

/**
 * Its transaction is never committed. That keeps out commands such as `key create`, which pass the
 * folder's lock, and shows an older release's tables in today's form while the file stays as it is.
 */
function beginReading(sqlite: Sqlite.Database): void {
  sqlite.pragma("cache_spill = OFF");
  sqlite.exec("begin immediate");
  const version = Number(sqlite.pragma("user_version", { simple: true }));
  if (version === 0) throw new MoveRefusal(`${sqlite.name} holds no shop. Check --data.`);
  requireKnownVersion(version, MIGRATIONS);
  for (const { statements } of MIGRATIONS.slice(version))
    for (const statement of statements) sqlite.exec(statement);
}

async function findKeys(db: Db, paths: string[]): Promise<Pick<Source, "keys" | "keyFile">> {
  const check = await readSetting(db, "key-check");
  for (const path of paths) {
    const keys = await readKeys(path);
    if (keys?.check === check) return { keys, keyFile: await readFile(path, "utf8") };
  }
  throw new MoveRefusal(
    `The shop's own key file must be at ${paths[0]}. That is missing, or belongs to another database.`,
  );
}

export function explainSource(error: unknown, dataDir: string): unknown {
  const [code, path] = [errorCode(error), join(dataDir, DATABASE_FILE)];
  if (/^SQLITE_(NOTADB|CORRUPT)/.test(code))
    return new MoveRefusal(`${path} is damaged. Restore it from a backup.`);
  if (code.startsWith("SQLITE_BUSY"))
    return new MoveRefusal(`Another program is writing to ${path}. Stop it, and try again.`);
  return code.startsWith("SQLITE_") ? new MoveRefusal(`Cannot use ${path} (${code}).`) : error;
}

/** `keysFile` is tried after the folder's own, for a shop that was served with --keys. */
export async function openSource(dataDir: string, keysFile: string): Promise<Source> {
  const sqlite = new Sqlite(join(dataDir, DATABASE_FILE), { fileMustExist: true });
  const list = (sql: string, ...values: string[]): string[] =>
    sqlite
      .prepare<string[], string>(sql)
      .pluck()
      .all(...values);
  try {
    beginReading(sqlite);
    const db = new Kysely<Schema>({ dialect: new SqliteDialect({ database: sqlite }) });
    return {
      db,
      dataDir,
      ...(await findKeys(db, [join(dataDir, KEY_FILE), keysFile])),
      tableNames: () =>
        list("select name from sqlite_schema where type = 'table' and name not glob 'sqlite_*'"),
      columnsOf: (table) => list("select name from pragma_table_info(?)", table),
      count: (table) => Number(list(`select count(*) from ${table}`)[0]),
      rowsOf<Item>(table: string, skip = 0): Iterable<Item> {
        const key = list("select name from pragma_table_info(?) where pk > 0 order by pk", table);
        const query = `select * from ${table} order by ${key.join(", ")} limit -1 offset ?`;
        return sqlite.prepare<[number], Item>(query).iterate(skip);
      },
    };
  } catch (error) {
    sqlite.close();
    throw error;
  }
}

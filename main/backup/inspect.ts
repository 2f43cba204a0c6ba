import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { readKeys } from "../store/keys.ts";
import { DATABASE_FILE, KEY_FILE } from "../store/open.ts";
import { errorCode } from "../store/startup-error.ts";

export type Inspected =
  | { readonly sound: true; readonly schema: number }
  | { readonly sound: false; readonly cause: string };

export function isCorruption(error: unknown): boolean {
  return /^SQLITE_(NOTADB|CORRUPT|ERROR)/.test(errorCode(error));
}

/** Whether a copy of a shop is whole, and its keys are its own. It blocks while it reads it all. */
export async function inspectCopy(folder: string): Promise<Inspected> {
  const keys = await readKeys(join(folder, KEY_FILE)).catch(() => null);
  if (!keys) return { sound: false, cause: `${KEY_FILE} is missing or unreadable` };
  const broken = { sound: false, cause: "the database fails its integrity check" } as const;
  const database = new Sqlite(join(folder, DATABASE_FILE), { readonly: true });
  try {
    if (database.pragma("integrity_check(1)", { simple: true }) !== "ok") return broken;
    const check = database.prepare("select value from settings where name = 'key-check'");
    if (check.pluck().get() !== keys.check)
      return { sound: false, cause: `${KEY_FILE} belongs to another database` };
    return { sound: true, schema: Number(database.pragma("user_version", { simple: true })) };
  } catch (error) {
    if (isCorruption(error)) return broken;
    throw error;
  } finally {
    database.close();
  }
}

import { createKeys, type Keys, readKeys } from "./keys.ts";
import type { Db } from "./schema.ts";
import { readSetting, writeSetting } from "./settings.ts";
import { StartupError } from "./startup-error.ts";

/** Runs in a transaction that no other start shares, so that two first starts cannot each make keys. */
export async function bindKeys(tx: Db, path: string, remedy: string): Promise<Keys> {
  const check = await readSetting(tx, "key-check");
  const found = await readKeys(path);
  if (check === null) {
    const keys = found ?? (await createKeys(path));
    await writeSetting(tx, "key-check", keys.check);
    return keys;
  }
  if (!found) throw new StartupError("missing-keys", `The key file ${path} is missing. ${remedy}`);
  if (found.check === check) return found;
  throw new StartupError(
    "wrong-keys",
    `The key file ${path} belongs to another database. ${remedy}`,
  );
}

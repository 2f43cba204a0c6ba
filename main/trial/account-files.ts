import { rm } from "node:fs/promises";
import { join } from "node:path";
import { countPhotos, listFiles, type SealedFolder } from "./folder.ts";
import { readSessions } from "./sessions.ts";

/**
 * The files of these sessions, and of any other whose records name the account: a kept photo can
 * outlast its session's row.
 */
export async function findAccountFiles(
  folder: SealedFolder,
  accountId: string,
  sessionIds: readonly string[],
): Promise<string[]> {
  const ids = new Set(sessionIds);
  for (const session of await readSessions(folder, () => {})) {
    if (session.accountId === accountId) ids.add(session.id);
  }
  return (await listFiles(folder.path)).filter((name) => ids.has(name.split(".")[0] ?? ""));
}

/** Gives the number of photos that it deleted. */
export async function eraseAccountFiles(
  folder: SealedFolder,
  accountId: string,
  sessionIds: readonly string[],
): Promise<number> {
  const names = await findAccountFiles(folder, accountId, sessionIds);
  for (const name of names) await rm(join(folder.path, name), { force: true, maxRetries: 3 });
  return countPhotos(names);
}

import type { z } from "zod";
import { listFiles, readSealed, type SealedFolder } from "./folder.ts";
import { EndingRecord, PhotoRecord } from "./records.ts";

/** A session's kept photos, in order, with the facts of the last. */
export interface KeptSession
  extends Pick<PhotoRecord, "kind" | "minPhotos" | "accountId" | "browserHash" | "model" | "atMs"> {
  readonly id: string;
  readonly phoneId: string | null;
  readonly photos: readonly PhotoRecord[];
}

export type Skip = (fileName: string) => void;

async function readRecords<T>(
  folder: SealedFolder,
  names: readonly string[],
  schema: z.ZodType<T>,
  skip: Skip,
): Promise<T[]> {
  const records: T[] = [];
  for (const name of names) {
    try {
      const text = Buffer.from(await readSealed(folder, name)).toString();
      records.push(schema.parse(JSON.parse(text)));
    } catch {
      skip(name);
    }
  }
  return records;
}

/** Oldest first. Reads the records only, which take about a kilobyte for each photo. */
export async function readSessions(folder: SealedFolder, skip: Skip): Promise<KeptSession[]> {
  const names = new Set(await listFiles(folder.path));
  const named = (suffix: string): string[] => [...names].filter((name) => name.endsWith(suffix));
  for (const name of named(".photo")) if (!names.has(name.replace(/photo$/, "record"))) skip(name);
  const records = await readRecords(folder, named(".record"), PhotoRecord, skip);
  const endings = await readRecords(folder, named(".ending"), EndingRecord, skip);
  const endingOf = new Map(endings.map((ending) => [ending.sessionId, ending]));
  return [...Map.groupBy(records, ({ sessionId }) => sessionId)]
    .map(([id, photos]): KeptSession => {
      photos.sort((a, b) => a.challenge.serial - b.challenge.serial);
      const last = photos.at(-1) as PhotoRecord;
      const { kind, minPhotos, browserHash, model, atMs } = last;
      const { accountId = last.accountId, phoneId = null } = endingOf.get(id) ?? {};
      return { id, kind, minPhotos, accountId, browserHash, model, atMs, phoneId, photos };
    })
    .sort((a, b) => a.atMs - b.atMs);
}

import { DEFAULT_LANE } from "../contract/session.ts";
import { appendAudit } from "./audit.ts";
import type { Actor } from "./events.ts";
import type { Db } from "./schema.ts";
import { readSetting, writeSetting } from "./settings.ts";

/** The lanes that a manager has chosen, by reader id. */
export type ReaderLanes = Readonly<Record<string, string>>;

export async function readReaderLanes(db: Db): Promise<ReaderLanes> {
  const stored = await readSetting(db, "readers");
  return stored === null ? {} : JSON.parse(stored).lanes;
}

interface ReaderIds {
  readonly id: string;
  readonly serialId: string | null;
}

export function laneOfReader(lanes: ReaderLanes, { id, serialId }: ReaderIds): string {
  return lanes[id] ?? lanes[serialId ?? id] ?? DEFAULT_LANE;
}

/** A reader with a serial number of its own keeps its lane in any socket. Others keep it in one. */
export async function assignReader(
  tx: Db,
  { id, serialId }: ReaderIds,
  { lane, actor, atMs }: { lane: string; actor: Actor; atMs: number },
): Promise<ReaderLanes> {
  // Under both ids, since a twin with the same serial number may be plugged in later.
  const lanes = { ...(await readReaderLanes(tx)), [id]: lane, [serialId ?? id]: lane };
  await writeSetting(tx, "readers", JSON.stringify({ lanes }));
  await appendAudit(tx, { event: { type: "reader-assigned", readerId: id }, actor, atMs, lane });
  return lanes;
}

import type { Readers } from "../contract/readers.ts";
import { type CardHandles, MemoryCardHandles } from "../sessions/card-handles.ts";
import { linkLeftCards } from "../sessions/enrolment-card.ts";
import { type LaneScans, MemoryLaneScans } from "../sessions/lane-scans.ts";
import type { Registry } from "../sessions/registry.ts";
import { SharedCardHandles } from "../sessions/shared/card-handles.ts";
import { SharedLaneScans } from "../sessions/shared/lane-scans.ts";
import type { Actor } from "../store/events.ts";
import { assignReader, laneOfReader, readReaderLanes } from "../store/reader-lanes.ts";
import { isHomeShop } from "../store/shop-scope.ts";
import { type ReaderOptions, startOwnReaders } from "./own-readers.ts";
import { ReaderHosts, type ReaderReport } from "./reader-hosts.ts";
import { repeat } from "./repeat.ts";

export type { ReaderOptions };

const LEFT_CARDS_MS = 2_000;

/** The current shop's readers, on whichever verifier's machine. */
export interface CounterReaders {
  readonly scans: LaneScans;
  readonly handles: CardHandles;
  /** Keeps the search for readers going, and resolves once `list` is up to date for this machine. */
  wake(): Promise<void>;
  /** Resolves once this machine's scans so far are in `scans`. */
  settled(): Promise<void>;
  list(): Promise<Readers>;
  /** False if no such reader is plugged in. */
  assign(readerId: string, lane: string, actor: Actor): Promise<boolean>;
  close(): Promise<void>;
}

export async function startReaders(
  registry: Registry,
  options: ReaderOptions = {},
): Promise<CounterReaders> {
  const { context, changes } = registry;
  const { store, now, log } = context;
  const { db, cluster } = store;
  const scans = cluster
    ? new SharedLaneScans(context, changes)
    : new MemoryLaneScans(changes, now());
  const hosts = cluster && new ReaderHosts(context, cluster);
  const own = startOwnReaders(registry, scans, hosts, options);
  const stopListening = await hosts?.onWanted(() => void own.wake());
  const stopLinking =
    cluster && repeat("readers", LEFT_CARDS_MS, log, () => linkLeftCards(registry, scans));

  async function reports(): Promise<ReaderReport[]> {
    return [...(isHomeShop(store) ? [own.report()] : []), ...((await hosts?.others()) ?? [])];
  }

  return {
    scans,
    handles: cluster ? new SharedCardHandles(db) : new MemoryCardHandles(),
    settled: own.settled,
    async wake(): Promise<void> {
      await hosts
        ?.want()
        .catch((error: unknown) => log({ type: "task-failed", task: "readers", error }));
      if (isHomeShop(store)) await own.wake();
    },
    async list(): Promise<Readers> {
      const [lanes, all] = [await readReaderLanes(db), await reports()];
      const readers = all.flatMap((report) => report.readers);
      return {
        // A machine in a data centre need not be able to list USB devices.
        remedy: all.every(({ remedy }) => remedy !== null) ? (all[0]?.remedy ?? null) : null,
        readers: readers.map(({ serialId, lastScanAtMs, ...reader }) => ({
          ...reader,
          lane: laneOfReader(lanes, { id: reader.id, serialId }),
          lastScanAgoMs: lastScanAtMs === null ? null : Math.round(now() - lastScanAtMs),
        })),
      };
    },
    async assign(readerId, lane, actor): Promise<boolean> {
      const readers = (await reports()).flatMap((report) => report.readers);
      const reader = readers.find(({ id }) => id === readerId);
      if (!reader) return false;
      const change = { lane, actor, atMs: now() };
      await db.transaction().execute((tx) => assignReader(tx, reader, change));
      await scans.allChanged();
      return true;
    },
    async close(): Promise<void> {
      stopListening?.();
      await stopLinking?.();
      await own.close();
    },
  };
}

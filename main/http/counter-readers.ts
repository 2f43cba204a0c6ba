import { setTimeout as sleep } from "node:timers/promises";
import { PHONE_AT_READER_MS } from "../contract/card-text.ts";
import type { Readers } from "../contract/readers.ts";
import { DEFAULT_LANE } from "../contract/session.ts";
import type { Scan } from "../scanners/decoder.ts";
import type { Reader } from "../scanners/find-readers.ts";
import { type Hid, NODE_HID } from "../scanners/hid.ts";
import { PluggedReaders } from "../scanners/plugged-readers.ts";
import { CardHandles } from "../sessions/card-handles.ts";
import { LaneScans } from "../sessions/lane-scans.ts";
import type { Registry } from "../sessions/registry.ts";
import { awaitingImei, scanImei } from "../sessions/screening/imei-scan.ts";
import type { Actor } from "../store/events.ts";
import { assignReader, readReaderLanes } from "../store/reader-lanes.ts";
import { repeat } from "./repeat.ts";

/** node-hid tells of no arrival, and a scanner takes about this long to start. */
const LOOK_EVERY_MS = 2_000;
/** Three long polls. With no page open, nobody could use a reader, so none is looked for. */
const WANTED_MS = 60_000;
/** A driver that hangs holds up neither a page nor the verifier's end. */
const PATIENCE_MS = 2_000;

export interface ReaderOptions {
  readonly hid?: Hid;
  readonly lookEveryMs?: number;
}

export interface CounterReaders {
  readonly scans: LaneScans;
  readonly handles: CardHandles;
  /** Resolves once `scans` has all that the readers have sent so far. */
  sorted(): Promise<void>;
  /** Keeps the search for readers going, and resolves once `list` is up to date. */
  wake(): Promise<void>;
  list(): Readers;
  /** False if no such reader is plugged in. */
  assign(readerId: string, lane: string, actor: Actor): Promise<boolean>;
  close(): Promise<void>;
}

function patiently(work: Promise<void>): Promise<void> {
  return Promise.race([work, sleep(PATIENCE_MS, undefined, { ref: false })]);
}

export async function startReaders(
  registry: Registry,
  { hid = NODE_HID, lookEveryMs = LOOK_EVERY_MS }: ReaderOptions = {},
): Promise<CounterReaders> {
  const { store, now, log } = registry.context;
  const scans = new LaneScans(registry.changes, now());
  let lanes = await readReaderLanes(store.db);
  const laneOf = ({ id, serialId }: Reader): string =>
    lanes[id] ?? lanes[serialId ?? id] ?? DEFAULT_LANE;
  const phoneSeenAtMs = new Map<string, number>();
  const onError = (error: unknown): void => log({ type: "task-failed", task: "readers", error });
  async function sortScan(reader: Reader, scan: Scan, atMs: number): Promise<void> {
    const lane = laneOf(reader);
    // A swiped card may have 15 digits and a Luhn digit too.
    const isBarcode = reader.kind === "barcode";
    if (isBarcode && (await awaitingImei(registry, lane))) {
      phoneSeenAtMs.set(lane, atMs);
      scanImei(registry, lane, scan.number ?? "", "verifier").catch(onError);
      return;
    }
    const sinceMs = atMs - (phoneSeenAtMs.get(lane) ?? Number.NEGATIVE_INFINITY);
    if (!isBarcode || sinceMs >= PHONE_AT_READER_MS) scans.put(lane, { ...scan, atMs });
  }
  let sorted = Promise.resolve();
  /** A scan keeps its time and its turn while the database says what the lane is waiting for. */
  function onScan(reader: Reader, scan: Scan): void {
    const atMs = now();
    sorted = sorted.then(() => sortScan(reader, scan, atMs)).catch(onError);
  }
  const plugged = new PluggedReaders(hid, {
    now,
    onScan,
    onChange: () => scans.allChanged(),
    onError,
  });

  let closed = false;
  let wantedUntilMs = Number.NEGATIVE_INFINITY;
  let looking: Promise<void> | null = null;
  let firstLook = Promise.resolve();
  function look(): Promise<void> {
    looking ??= plugged.look().finally(() => {
      looking = null;
    });
    return looking;
  }
  const stopLooking = repeat("readers", lookEveryMs, log, async () => {
    scans.sweep(now());
    if (now() < wantedUntilMs) void look();
  });

  return {
    scans,
    sorted: () => sorted,
    handles: new CardHandles(),
    wake(): Promise<void> {
      if (!closed && now() >= wantedUntilMs) firstLook = patiently(look());
      wantedUntilMs = now() + WANTED_MS;
      return firstLook;
    },
    list: () => ({
      remedy: plugged.remedy,
      readers: plugged.all.map(({ reader, remedy, lastScanAtMs }) => ({
        id: reader.id,
        name: reader.name,
        kind: reader.kind,
        lane: laneOf(reader),
        remedy,
        lastScanAgoMs: lastScanAtMs === null ? null : Math.round(now() - lastScanAtMs),
      })),
    }),
    async assign(readerId, lane, actor): Promise<boolean> {
      const reader = plugged.all.find((one) => one.reader.id === readerId)?.reader;
      if (!reader) return false;
      const change = { lane, actor, atMs: now() };
      lanes = await store.db.transaction().execute((tx) => assignReader(tx, reader, change));
      scans.allChanged();
      return true;
    },
    async close(): Promise<void> {
      closed = true;
      await stopLooking();
      await patiently(Promise.resolve(looking).then(() => plugged.close()));
    },
  };
}

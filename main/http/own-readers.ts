import { setTimeout as sleep } from "node:timers/promises";
import { PHONE_AT_READER_MS } from "../contract/card-text.ts";
import type { Scan } from "../scanners/decoder.ts";
import type { Reader } from "../scanners/find-readers.ts";
import { type Hid, NODE_HID } from "../scanners/hid.ts";
import { PluggedReaders } from "../scanners/plugged-readers.ts";
import { meaningsOf } from "../sessions/identify.ts";
import type { LaneScans } from "../sessions/lane-scans.ts";
import type { Registry } from "../sessions/registry.ts";
import { awaitingImei, scanImei } from "../sessions/screening/imei-scan.ts";
import { laneOfReader, readReaderLanes } from "../store/reader-lanes.ts";
import { inHomeShop } from "../store/shop-scope.ts";
import type { ReaderHosts, ReaderReport } from "./reader-hosts.ts";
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

/** The readers that are plugged into this machine. They belong to the verifier's home shop. */
export interface OwnReaders {
  /** Keeps the search going, and resolves once `report` is up to date. */
  wake(): Promise<void>;
  report(): ReaderReport;
  /** Resolves once the scans so far have reached their lanes. */
  settled(): Promise<void>;
  close(): Promise<void>;
}

function patiently(work: Promise<void>): Promise<void> {
  return Promise.race([work, sleep(PATIENCE_MS, undefined, { ref: false })]);
}

export function startOwnReaders(
  registry: Registry,
  scans: LaneScans,
  hosts: ReaderHosts | undefined,
  { hid = NODE_HID, lookEveryMs = LOOK_EVERY_MS }: ReaderOptions,
): OwnReaders {
  const { store, now, log } = registry.context;
  const phoneSeenAtMs = new Map<string, number>();
  async function takeScan(reader: Reader, { number }: Scan, atMs: number): Promise<void> {
    const lane = laneOfReader(await readReaderLanes(store.db), reader);
    // A swiped card may have 15 digits and a Luhn digit too.
    const isBarcode = reader.kind === "barcode";
    if (isBarcode && (await awaitingImei(registry, lane))) {
      phoneSeenAtMs.set(lane, atMs);
      scanImei(registry, lane, number ?? "", "verifier").catch(onError);
      return;
    }
    const sinceMs = atMs - (phoneSeenAtMs.get(lane) ?? Number.NEGATIVE_INFINITY);
    if (isBarcode && sinceMs < PHONE_AT_READER_MS) return;
    const meanings = number === null ? null : await meaningsOf(store, number);
    await scans.put(lane, { meanings, atMs });
  }

  const onError = (error: unknown): void => log({ type: "task-failed", task: "readers", error });
  let queue = Promise.resolve();
  /** A device's events come in no shop, or in that of whoever happened to open it. */
  function inTurn(task: () => Promise<void>): void {
    queue = queue.then(() => inHomeShop(store, task)).catch(onError);
  }
  async function tellPages(): Promise<void> {
    await hosts?.publish(report());
    await scans.allChanged();
  }
  const plugged = new PluggedReaders(hid, {
    now,
    onScan(reader, scan): void {
      const atMs = now();
      inTurn(() => takeScan(reader, scan, atMs));
    },
    onChange: () => inTurn(tellPages),
    onError,
  });
  function report(): ReaderReport {
    const readers = plugged.all.map(({ reader, remedy, lastScanAtMs }) => {
      const { id, serialId, name, kind } = reader;
      return { id, serialId, name, kind, remedy, lastScanAtMs };
    });
    return { remedy: plugged.remedy, readers };
  }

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
    if (now() >= wantedUntilMs) return;
    void look();
    await hosts?.publish(report());
  });

  return {
    report,
    settled: () => patiently(queue),
    wake(): Promise<void> {
      if (!closed && now() >= wantedUntilMs) {
        firstLook = patiently(look()).then(() => {
          // The other verifiers have forgotten these readers, though nothing may have changed.
          if (hosts && plugged.all.length > 0) inTurn(tellPages);
          return patiently(queue);
        });
      }
      wantedUntilMs = now() + WANTED_MS;
      return firstLook;
    },
    async close(): Promise<void> {
      closed = true;
      await stopLooking();
      await patiently(Promise.resolve(looking).then(() => plugged.close()));
      await patiently(queue);
    },
  };
}

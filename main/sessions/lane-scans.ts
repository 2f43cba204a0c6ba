import type { EnrolmentCard, LaneReaders } from "../contract/readers.ts";
import type { Changes } from "./changes.ts";
import type { Meanings } from "./identify.ts";
import type { Awaitable } from "./lane-board.ts";

/** A page that is listening takes a scan at once. An older one may be another customer's. */
export const SCAN_MS = 5_000;

export interface TimedScan {
  /** Null if it was misread. */
  readonly meanings: Meanings | null;
  readonly atMs: number;
}

export type ScanState = Pick<LaneReaders, "version" | "scanWaiting" | "enrolmentCard">;

/** Each lane's latest scan, until it is taken or stale. */
export interface LaneScans {
  read(lane: string, nowMs: number): Awaitable<ScanState>;
  put(lane: string, scan: TimedScan): Awaitable<void>;
  take(lane: string, nowMs: number): Awaitable<TimedScan | null>;
  noteCard(lane: string, card: EnrolmentCard): Awaitable<void>;
  allChanged(): Awaitable<void>;
}

export class MemoryLaneScans implements LaneScans {
  readonly #scans = new Map<string, TimedScan>();
  readonly #cards = new Map<string, EnrolmentCard>();
  readonly #versions = new Map<string, number>();
  readonly #changes: Changes;
  #sharedVersion: number;

  constructor(changes: Changes, nowMs: number) {
    this.#changes = changes;
    // A poll that outlives a restart must not find the version that it already has.
    this.#sharedVersion = Math.floor(nowMs);
  }

  read(lane: string, nowMs: number): ScanState {
    this.#sweep(nowMs);
    const own = this.#versions.get(lane) ?? 0;
    // From now on `allChanged` wakes this lane too.
    this.#versions.set(lane, own);
    return {
      version: this.#sharedVersion + own,
      scanWaiting: this.#scans.has(lane),
      enrolmentCard: this.#cards.get(lane) ?? null,
    };
  }

  put(lane: string, scan: TimedScan): void {
    this.#scans.set(lane, scan);
    this.#changed(lane);
  }

  take(lane: string, nowMs: number): TimedScan | null {
    this.#sweep(nowMs);
    const scan = this.#scans.get(lane) ?? null;
    this.#scans.delete(lane);
    return scan;
  }

  #sweep(nowMs: number): void {
    for (const [lane, { atMs }] of this.#scans) {
      if (Math.abs(nowMs - atMs) > SCAN_MS) this.#scans.delete(lane);
    }
  }

  noteCard(lane: string, card: EnrolmentCard): void {
    this.#cards.set(lane, card);
    this.#changed(lane);
  }

  allChanged(): void {
    this.#sharedVersion++;
    for (const lane of this.#versions.keys()) this.#changes.announce(`readers:${lane}`);
  }

  #changed(lane: string): void {
    this.#versions.set(lane, (this.#versions.get(lane) ?? 0) + 1);
    this.#changes.announce(`readers:${lane}`);
  }
}

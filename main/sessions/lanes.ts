import type { KioskDisplay } from "../contract/terminal.ts";
import type { Changes } from "./changes.ts";
import { KIOSK_GRACE_MS, type LaneBoard, type LaneFacts } from "./lane-board.ts";
import { RESULT_MS } from "./limits.ts";

interface Lane {
  version: number;
  display: KioskDisplay | null;
  kioskPolls: number;
  kioskConnected: boolean;
  kioskSeenAtMs: number;
  resultUntilMs: number | null;
}

/** A lone verifier's. A restart forgets it, and the screens tell it again. */
export class Lanes implements LaneBoard {
  readonly #lanes = new Map<string, Lane>();
  readonly #changes: Changes;
  readonly #firstVersion: number;

  constructor(changes: Changes, nowMs: number) {
    this.#changes = changes;
    // A poll that outlives a restart must not find the version that it already has.
    this.#firstVersion = Math.floor(nowMs);
  }

  #lane(name: string): Lane {
    const lane = this.#lanes.get(name) ?? {
      version: this.#firstVersion,
      display: null,
      kioskPolls: 0,
      kioskConnected: false,
      kioskSeenAtMs: 0,
      resultUntilMs: null,
    };
    this.#lanes.set(name, lane);
    return lane;
  }

  get(name: string): LaneFacts {
    const { version, display, kioskConnected } = this.#lane(name);
    return { version, display, kioskConnected };
  }

  changed(name: string): void {
    this.#lane(name).version++;
    this.#changes.announce(`lane:${name}`);
  }

  allChanged(): void {
    for (const name of this.#lanes.keys()) this.changed(name);
  }

  showResult(name: string, endedAtMs: number): void {
    this.#lane(name).resultUntilMs = endedAtMs + RESULT_MS;
  }

  setDisplay(name: string, display: KioskDisplay): void {
    this.#lane(name).display = display;
  }

  kioskPollBegan(name: string): void {
    const lane = this.#lane(name);
    lane.kioskPolls++;
    if (lane.kioskConnected) return;
    lane.kioskConnected = true;
    this.changed(name);
  }

  kioskPollEnded(name: string, nowMs: number): void {
    const lane = this.#lane(name);
    lane.kioskPolls--;
    lane.kioskSeenAtMs = nowMs;
  }

  tick(nowMs: number): void {
    for (const [name, lane] of this.#lanes) {
      const silent = lane.kioskPolls === 0 && nowMs >= lane.kioskSeenAtMs + KIOSK_GRACE_MS;
      if (lane.kioskConnected && silent) {
        lane.kioskConnected = false;
        this.changed(name);
      }
      if (lane.resultUntilMs !== null && nowMs >= lane.resultUntilMs) {
        lane.resultUntilMs = null;
        this.changed(name);
      }
    }
  }
}

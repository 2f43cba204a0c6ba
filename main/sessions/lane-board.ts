import type { KioskDisplay } from "../contract/terminal.ts";

/** At once from memory, or later from the database. */
export type Awaitable<T> = T | Promise<T>;

/** A kiosk polls again at once, and reloads within this time. */
export const KIOSK_GRACE_MS = 2_500;

export interface LaneFacts {
  readonly version: number;
  readonly display: KioskDisplay | null;
  readonly kioskConnected: boolean;
}

/** What is known of each lane's screens. */
export interface LaneBoard {
  get(name: string): Awaitable<LaneFacts>;
  /** Never rejects. Nor do `allChanged` and `kioskPollEnded`. */
  changed(name: string): Awaitable<void>;
  /** For a change of settings that kiosks show. */
  allChanged(): Awaitable<void>;
  setDisplay(name: string, display: KioskDisplay): Awaitable<void>;
  kioskPollBegan(name: string): Awaitable<void>;
  kioskPollEnded(name: string, nowMs: number): Awaitable<void>;
  /** Announces what time alone has changed. */
  tick(nowMs: number): Awaitable<void>;
}

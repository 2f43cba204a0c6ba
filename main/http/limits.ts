import type { Rate } from "../sessions/failure-rate.ts";

export interface ConnectionLimits {
  readonly perAddress: number;
  readonly total: number;
}

/** What the listeners put up with. docs/api.md has the table. */
export interface TrafficLimits {
  /** For the TLS handshake, and then for a request's headers. */
  readonly headersMs: number;
  /** An upload must bring `MIN_UPLOAD_STEP_BYTES` in every such time. */
  readonly uploadStepMs: number;
  readonly idleMs: number;
  /** How long a drain waits for the work under way. */
  readonly drainMs: number;
  /** How long it leaves a proxy's idle connections open. The proxy must close them sooner. */
  readonly drainIdleMs: number;
  readonly phoneConnections: ConnectionLimits;
  readonly staffConnections: ConnectionLimits;
  /** For the staff routes where they are open to the network. */
  readonly networkStaffConnections: ConnectionLimits;
}

export const TRAFFIC_LIMITS: TrafficLimits = {
  headersMs: 10_000,
  uploadStepMs: 10_000,
  idleMs: 30_000,
  drainMs: 25_000,
  drainIdleMs: 5_000,
  // A browser opens six, and a shop's phones may all come from one address.
  phoneConnections: { perAddress: 256, total: 1024 },
  staffConnections: { perAddress: 1024, total: 1024 },
  networkStaffConnections: { perAddress: 256, total: 1024 },
};

/** At this pace no photo would arrive within its challenge's time. */
export const MIN_UPLOAD_STEP_BYTES: number = 16 * 1024;
/** For a whole request: 40 MB on weak Wi-Fi, or 16 kB of JSON on loopback. */
export const REQUEST_MS = { phone: 120_000, staff: 15_000 } as const;
/** For a connection on which nothing moves. It outlasts a long poll, and a wait for a hung worker. */
export const SILENCE_MS = 180_000;
/** Bounds the requests that one connection can pipeline. */
export const MAX_REQUESTS_PER_CONNECTION = 1000;
/** For each session or lane. A page holds one, and a phone's frozen tabs leave a few behind. */
export const MAX_LONG_POLLS = { phone: 8, staff: 64 } as const;

/** Unknown links, wrong keys and the like. */
export const REFUSALS_PER_ADDRESS: Rate = { failures: 120, windowSeconds: 60 };
/** Whatever the names. Each costs a slow hash, so this also bounds the queue for those. */
export const WRONG_PASSWORDS_PER_SOURCE: Rate = { failures: 30, windowSeconds: 60 };

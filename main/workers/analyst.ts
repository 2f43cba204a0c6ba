import type { WindowReading } from "../address-bar/types.ts";
import type { Challenge, ChallengeReading } from "../challenge/types.ts";
import type { Move } from "../liveness/types.ts";
import type { Decoded } from "../photo/decode.ts";
import type { Photo } from "../photo/image.ts";
import type { Comparison, Reference } from "../prnu/compare.ts";
import type { PreparedSearch } from "../prnu/digest.ts";
import type { Digest, DigestQuery, Tally } from "../prnu/digest-format.ts";
import type { Enrolment } from "../prnu/enrol.ts";
import type { Resemblance } from "../prnu/resemblance.ts";
import type { FingerprintBytes, Residual } from "../prnu/types.ts";
import type { Watched } from "./watch-recording.ts";
import type { Weighed } from "./weigh.ts";

/** How much of a residual is needed. Beyond that, a tile may be blank. */
export type Extent = "frame" | "probe";

export interface Examination {
  readonly reading: ChallengeReading;
  readonly residual: Residual;
}

/**
 * All work on pixels, off the event loop. A call rejects when its worker crashes or hangs.
 * Sessions depend on this interface so that their tests can script the evidence.
 */
export interface Analyst {
  /** The challenge as a PNG. */
  draw(challenge: Challenge): Promise<Uint8Array>;
  weigh(bytes: Uint8Array): Promise<Weighed>;
  decode(bytes: Uint8Array): Promise<Decoded>;
  examine(photo: Photo, challenge: Challenge, extent?: Extent): Promise<Examination>;
  /** `residuals` have one size. `others` are other phones' fingerprints of that size. */
  enrol(residuals: readonly Residual[], others: readonly FingerprintBytes[]): Promise<Enrolment>;
  /** Judges a session's photos together against each of an account's fingerprints. */
  compare(residuals: readonly Residual[], references: readonly Reference[]): Promise<Comparison>;
  /** The fingerprint improved by these photos, or null if they must not change it. It is in no hurry. */
  refine(
    fingerprint: FingerprintBytes,
    residuals: readonly Residual[],
  ): Promise<FingerprintBytes | null>;
  /** It is in no hurry. */
  digest(fingerprint: FingerprintBytes): Promise<Digest>;
  prepareSearch(fingerprint: FingerprintBytes): Promise<PreparedSearch>;
  /** `parts` are of digests of the query's frame size. */
  tally(query: DigestQuery, parts: readonly Uint8Array[], mayBeMirrored: boolean): Promise<Tally[]>;
  /** What two fingerprints of one size share. */
  resemble(
    own: FingerprintBytes,
    other: FingerprintBytes,
    mayBeMirrored: boolean,
  ): Promise<Resemblance>;
  /** A recording will come in some seconds, in which the workers can get ready. */
  expectRecording?(move: Move): void;
  /** Reads an uploaded recording, and measures it against its move. */
  watch(bytes: Uint8Array, move: Move): Promise<Watched>;
  /** A photo of a browser will come in some seconds, in which the OCR model can load. */
  expectWindow?(): void;
  readWindow(photo: Photo): Promise<WindowReading>;
  /** The whole frame's residual, for a photo that shows no challenge. */
  extract(photo: Photo): Promise<Residual>;
  /** Wipes a photo or a residual, once and for good, so that its memory can serve the next. */
  release(spent: Photo | Residual): void;
  /** False once no worker is left, as when a crashed one cannot be replaced. */
  isUp?(): boolean;
  close(): Promise<void>;
}

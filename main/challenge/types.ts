import type { PhotoProblem } from "../contract/hints.ts";

/** Everything needed to draw one challenge. Plain data, so that it can cross to a worker. */
export interface Challenge {
  /** The QR code's text: the transaction's abstract, a nonce and a time stamp. */
  readonly payload: string;
  /** The probe's secret seed, in hex. The QR code does not hold it. */
  readonly probeSeed: string;
  /** Counts a session's challenges from 0. Consecutive ones put the QR code in different places. */
  readonly serial: number;
  /** In the kiosk's device pixels. */
  readonly width: number;
  readonly height: number;
}

export interface ProbeEvidence {
  /** Signed PCE between the probe and the photo, over all patches. */
  readonly score: number;
  /** The score that the markers' sharpness and the photo's noise promised, where it was measured. */
  readonly expectedScore?: number;
  readonly correlation: number;
  /** The same per patch of the challenge, with each patch's centre and side in photo pixels. */
  readonly patches: readonly ProbePatch[];
}

export interface ProbePatch {
  readonly x: number;
  readonly y: number;
  readonly side: number;
  readonly correlation: number;
}

/** What a photo shows of the challenge that it should answer. */
export type ChallengeReading =
  | { readonly kind: "poor"; readonly problem: PhotoProblem }
  /** It shows a Grainpass challenge, but another one. */
  | { readonly kind: "other"; readonly payload: string }
  | { readonly kind: "found"; readonly probe: ProbeEvidence };

export type PatchPlace = Omit<ProbePatch, "correlation">;

/** A frame's size with the longer side as its width, as a sensor has it. */
export interface FrameSize {
  readonly width: number;
  readonly height: number;
}

/** The noise of one photo. It lives in memory for one session and is never stored. */
export interface Residual extends FrameSize {
  readonly mirrorTagged: boolean;
  readonly data: Int8Array;
  /** How much each tile can say about the sensor. */
  readonly tileWeights: Float32Array;
}

/** A fingerprint in its stored form, of at most 4 MB. */
export type FingerprintBytes = Uint8Array;

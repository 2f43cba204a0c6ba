/** A frame's size with the longer side as its width, as a sensor has it. */
export interface FrameSize {
  readonly width: number;
  readonly height: number;
}

/**
 * The noise of one photo, as the spectrum of each tile (see layout.ts). It is kept for one
 * session only.
 */
export interface Residual extends FrameSize {
  readonly mirrorTagged: boolean;
  /** Whether the file stores the photo taller than wide, so that it was turned to the left. */
  readonly upright: boolean;
  /** Cell after cell, each scaled to the same deviation. */
  readonly data: Int8Array;
  /** How strongly each cell should show the sensor, in proportion. Zero where it is blank. */
  readonly weights: Float32Array;
}

/** A fingerprint in its stored form, of at most 4 MB. */
export type FingerprintBytes = Uint8Array;

/** One 8-bit channel, row by row, without padding. */
export interface GreyImage {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

/** A photo's green channel as the file stores it. No orientation tag has been applied. */
export interface Photo extends GreyImage {
  /** Whether the file's tag asks for a mirror image, so that the pixels may be mirrored. */
  readonly mirrorTagged: boolean;
}

import type { HostReading } from "../contract/address-bar.ts";
import type { GreyImage } from "../photo/image.ts";
import { findHost } from "./host.ts";
import { coverRate, MIN_COVER_RATE, textBox } from "./ocr/cover.ts";
import { examine, USUAL_X_HEIGHT_PX } from "./ocr/examine.ts";
import { findAddress } from "./ocr/find-address.ts";
import { inkOf } from "./ocr/ink.ts";
import { judge, refusal, SOFT_BLUR } from "./ocr/judge.ts";
import type { Box } from "./ocr/plane.ts";
import { blurOf } from "./ocr/restore.ts";

export { loadReader } from "./ocr/network.ts";

/** A rectified, upright piece of a photo, light or dark as it was photographed. */
export interface BarStrip {
  /** The bar is 64 pixels high in it, with 16 pixels of its surroundings on every side. */
  readonly image: GreyImage;
  /** The address field. */
  readonly bar: Box;
  /** How many of the photo's pixels one of the strip's covers, along a line. */
  readonly photoPxPerPx: number;
  /** Whether the field begins outside the photo. A cut on the right shows as no room after the host. */
  readonly cutLeft: boolean;
}

/** The x-height is not known until some text fits. */
function isBlurred(blurPx: number): boolean {
  return blurPx > SOFT_BLUR * USUAL_X_HEIGHT_PX;
}

/** The host that the field shows. It is never told which one is expected. */
export async function readBar({
  image,
  bar,
  photoPxPerPx,
  cutLeft,
}: BarStrip): Promise<HostReading> {
  // What comes first in the rest of the field could be any part of a path.
  if (cutLeft) return refusal("elided");
  const field = inkOf(image, bar);
  const address = await findAddress(field);
  if (typeof address === "string") {
    return refusal(isBlurred(blurOf(field)) ? "too-small" : address);
  }
  const { run, transcripts } = address;
  const box = textBox(image, bar, field.left + run.left, field.left + run.right);
  if (coverRate(box, bar) < MIN_COVER_RATE) return refusal("no-host");

  const isSoft = isBlurred(address.lettering.blurPx);
  for (const transcript of transcripts) {
    const shown = findHost(transcript.text);
    if (typeof shown !== "string") {
      const evidence = examine(address, transcript, shown);
      return evidence ? judge(evidence, photoPxPerPx) : refusal(isSoft ? "too-small" : "doubtful");
    }
    // An ellipsis or an accent that one reading saw is not undone by another that missed it.
    if (shown !== "no-host") return refusal(isSoft ? "too-small" : shown);
  }
  return refusal(isSoft ? "too-small" : "no-host");
}

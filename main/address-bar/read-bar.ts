import type { HostReading } from "../contract/address-bar.ts";
import type { GreyImage } from "../photo/image.ts";
import { type Box, resample } from "./ocr/plane.ts";
import { readLine } from "./ocr/read-line.ts";

export { loadReader } from "./ocr/network.ts";

/** A rectified, upright piece of a photo, light or dark as it was photographed. */
export interface BarStrip {
  /** The bar is 64 pixels high in it, with 16 pixels of its surroundings on every side. */
  readonly image: GreyImage;
  /** The address field. */
  readonly bar: Box;
  /** How many of the photo's pixels one of the strip's covers, along a line. */
  readonly photoPxPerPx: number;
  /** Whether the photo's edge, or anything else, cuts the field on that side. */
  readonly cutLeft: boolean;
  readonly cutRight: boolean;
}

export async function readBar({ image, bar, cutLeft }: BarStrip): Promise<HostReading> {
  if (cutLeft) return { host: null, reason: "elided" };
  const box = {
    ...bar,
    top: bar.top + 8,
    bottom: bar.bottom - 8,
    right: Math.min(bar.right, bar.left + 1100),
  };
  const line = resample(image, box, Math.round(box.right - box.left), 48);
  const { text } = await readLine({ ...line, data: Uint8Array.from(line.data) });
  const host = /(?:[a-z0-9-]+\.)+[a-z0-9-]+/.exec(text)?.[0];
  return host === undefined ? { host: null, reason: "no-host" } : { host, reason: "read" };
}

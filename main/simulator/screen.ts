import sharp from "sharp";
import type { GreyImage } from "../photo/image.ts";

/** What a display shows of a PNG, such as a challenge or a screenshot: its green channel. */
export async function screenFromPng(png: Uint8Array): Promise<GreyImage> {
  const { data, info } = await sharp(png, { ignoreIcc: true })
    .toColourspace("srgb")
    .extractChannel("green")
    .raw({ depth: "uchar" })
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data };
}

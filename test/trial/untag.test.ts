import sharp, { type Sharp } from "sharp";
import { describe, expect, it } from "vitest";
import { decodePhoto } from "../../main/photo/decode.ts";
import type { Photo } from "../../main/photo/image.ts";
import { seededBytes } from "../../main/simulator/random.ts";
import { phoneModel } from "../../main/trial/model.ts";
import { untag } from "../../main/trial/untag.ts";

const SIZE = { width: 640, height: 512 };
const SECRET = "12 Acacia Avenue";
const IPHONE =
  "Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.5 Mobile/15E148 Safari/604.1";

function android(model: string): string {
  return `Mozilla/5.0 (Linux; Android 10; ${model}) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/125.0.0.0 Mobile Safari/537.36`;
}

function tagged(tags: Record<string, string> = {}): Sharp {
  const pixels = seededBytes("untag")(3 * SIZE.width * SIZE.height);
  return sharp(pixels, { raw: { ...SIZE, channels: 3 } })
    .withExif({ IFD0: { Artist: SECRET, ...tags }, IFD3: { GPSAreaInformation: SECRET } })
    .withXmp(`<x:xmpmeta xmlns:x="adobe:ns:meta/">${SECRET}</x:xmpmeta>`);
}

async function pixelsOf(file: Uint8Array): Promise<Photo> {
  const decoded = await decodePhoto(file);
  if (!decoded.ok) throw new Error(decoded.problem);
  return decoded.photo;
}

describe("a kept photo", () => {
  it.each([
    ["a JPEG", "jpeg", () => tagged().jpeg()],
    ["a progressive JPEG", "jpeg", () => tagged().jpeg({ progressive: true })],
    ["a PNG", "png", () => tagged().png()],
  ])("has the pixels of %s, but not its tags or trailer", async (_, format, encode) => {
    const file = Buffer.concat([await encode().toBuffer(), Buffer.from(`video of ${SECRET}`)]);
    const photo = await pixelsOf(file);
    const kept = await untag(file, photo);
    expect(kept.includes(SECRET)).toBe(false);
    const metadata = await sharp(kept).metadata();
    expect([metadata.format, metadata.exif, metadata.xmp]).toEqual([format, undefined, undefined]);
    expect(Buffer.compare((await pixelsOf(kept)).data, photo.data)).toBe(0);
  });

  it("is made from the decoded pixels if the JPEG's segments do not add up", async () => {
    const file = await tagged().jpeg().toBuffer();
    const photo = await pixelsOf(file);
    const kept = await untag(file.subarray(0, -2), photo);
    expect(kept.includes(SECRET)).toBe(false);
    expect(Buffer.compare((await pixelsOf(kept)).data, photo.data)).toBe(0);
  });
});

describe("the phone's model", () => {
  it.each([
    [{ Make: "Apple", Model: "iPhone 13" }, "Apple iPhone 13"],
    [{ Make: "HUAWEI", Model: "Huawei P30" }, "Huawei P30"],
    [{ Make: "A\u001b[2J", Model: "x".repeat(500) }, `A[2J ${"x".repeat(48)}`],
  ])("comes from the tags, case %#", async (tags, model) => {
    expect(phoneModel(await tagged(tags).jpeg().toBuffer(), IPHONE, SIZE)).toBe(model);
  });

  it.each([
    [IPHONE, "iPhone 640x512"],
    [android("SM-G991B"), "SM-G991B 640x512"],
    [android("K"), "Android 640x512"],
    ["", "Unknown 640x512"],
  ])("comes from the browser and the size when the tags are broken, case %#", (agent, model) => {
    expect(phoneModel(Buffer.from("Exif\0\0MM\0*broken"), agent, SIZE)).toBe(model);
  });
});

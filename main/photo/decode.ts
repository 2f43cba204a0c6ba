import sharp from "sharp";
import { MAX_PHOTO_BYTES, MAX_PHOTO_PIXELS, type UploadProblem } from "../contract/hints.ts";
import { isWholeHeic, mayMirror, openHeic } from "./heic.ts";
import type { Photo } from "./image.ts";

export type Decoded =
  | { readonly ok: true; readonly photo: Photo }
  | { readonly ok: false; readonly problem: UploadProblem };

/** No phone camera saves less than this. A smaller picture is a thumbnail or a resized copy. */
export const MIN_PHOTO_SIDE = 512;

/** Green has half of a sensor's pixels, and is quicker to extract than a weighted grey. */
const GREEN = 1;
const MIRRORING_TAGS = new Set([2, 4, 5, 7]);
const HEIC_BRANDS = /^(hei[cxms]|hev[cxms]|mif1|msf1)$/;

// The cache would keep photos in memory after their analysis.
sharp.cache(false);

function refuse(problem: UploadProblem): Decoded {
  return { ok: false, problem };
}

/** Goes by the first bytes, so that no other decoder in libvips ever sees an upload. */
export function sniffFormat(bytes: Uint8Array): "jpeg" | "png" | "heic" | null {
  const head = Buffer.from(bytes.subarray(0, 12)).toString("latin1");
  if (head.startsWith("\xff\xd8\xff")) return "jpeg";
  if (head.startsWith("\x89PNG\r\n\x1a\n")) return "png";
  if (head.slice(4, 8) === "ftyp" && HEIC_BRANDS.test(head.slice(8))) return "heic";
  return null;
}

function sizeProblem(width: number, height: number): UploadProblem | null {
  if (width * height > MAX_PHOTO_PIXELS) return "too-many-pixels";
  if (Math.min(width, height) < MIN_PHOTO_SIDE) return "tiny";
  return null;
}

/** Shared memory lets two workers read one photo without a copy. */
function sharedBytes(length: number, spare?: SharedArrayBuffer): Uint8Array {
  const buffer = spare && spare.byteLength >= length ? spare : new SharedArrayBuffer(length);
  return new Uint8Array(buffer, 0, length);
}

async function decodeWithSharp(bytes: Uint8Array, spare?: SharedArrayBuffer): Promise<Decoded> {
  // A colour transform doubles the time and rounds away part of the sensor's pattern.
  const image = sharp(bytes, { ignoreIcc: true, limitInputPixels: false, failOn: "error" });
  const { width, height, orientation } = await image.metadata();
  const problem = sizeProblem(width, height);
  if (problem) return refuse(problem);
  const green = await image.extractChannel(GREEN).raw({ depth: "uchar" }).toBuffer();
  const data = sharedBytes(width * height, spare);
  data.set(green);
  const mirrorTagged = MIRRORING_TAGS.has(orientation ?? 1);
  return { ok: true, photo: { width, height, data, mirrorTagged } };
}

async function decodeHeic(bytes: Uint8Array, spare?: SharedArrayBuffer): Promise<Decoded> {
  if (!isWholeHeic(bytes)) return refuse("truncated");
  const images = await openHeic(bytes);
  try {
    const [image] = images;
    if (!image) return refuse("not-an-image");
    const { width, height } = image;
    const problem = sizeProblem(width, height);
    if (problem) return refuse(problem);
    const { data: rgba } = await image.decode();
    const data = sharedBytes(width * height, spare);
    for (let i = 0; i < data.length; i++) data[i] = rgba[4 * i + GREEN] as number;
    return { ok: true, photo: { width, height, data, mirrorTagged: mayMirror(bytes) } };
  } finally {
    images.dispose();
  }
}

/**
 * Decodes a JPEG, PNG or HEIC file. Its size is checked from the header, before any pixel. The
 * pixels go into `spare` if they fit.
 */
export async function decodePhoto(bytes: Uint8Array, spare?: SharedArrayBuffer): Promise<Decoded> {
  if (bytes.length === 0) return refuse("empty");
  if (bytes.length > MAX_PHOTO_BYTES) return refuse("too-many-bytes");
  const format = sniffFormat(bytes);
  if (!format) return refuse("not-an-image");
  try {
    return await (format === "heic" ? decodeHeic : decodeWithSharp)(bytes, spare);
  } catch {
    return refuse("truncated");
  }
}

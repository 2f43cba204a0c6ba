import type { GreyImage } from "./image.ts";

const BOX_HEADER_BYTES = 8;
/** A photo has about four boxes before its pixels. */
const MAX_BOXES = 64;

/** What heic-decode 2.1 returns. Its published types lack the sizes and `dispose`. */
export type HeicImages = (Omit<GreyImage, "data"> & {
  decode(): Promise<{ data: Uint8ClampedArray }>;
})[] & { dispose(): void };

/** Whether the index and the pixels are all there. libheif fills missing tiles in without a word. */
export function isWholeHeic(bytes: Uint8Array): boolean {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const missing = new Set(["meta", "mdat"]);
  let at = 0;
  for (let box = 0; box < MAX_BOXES && missing.size > 0; box++) {
    if (at + 2 * BOX_HEADER_BYTES > file.length) return false;
    // A length of 0 means "to the end", and 1 that a 64-bit length follows.
    let length = file.readUInt32BE(at) || file.length - at;
    if (length === 1) length = Number(file.readBigUInt64BE(at + BOX_HEADER_BYTES));
    if (length < BOX_HEADER_BYTES || at + length > file.length) return false;
    missing.delete(file.toString("latin1", at + 4, at + BOX_HEADER_BYTES));
    at += length;
  }
  return missing.size === 0;
}

/** Reads the index only. The decoder is large and few phones need it, so it loads on first use. */
export async function openHeic(bytes: Uint8Array): Promise<HeicImages> {
  const { default: heic } = await import("heic-decode");
  return (await heic.all({ buffer: bytes })) as unknown as HeicImages;
}

/** libheif mirrors the pixels if the index has an `imir` box, which is always nine bytes long. */
export function mayMirror(bytes: Uint8Array): boolean {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).includes("\0\0\0\x09imir");
}

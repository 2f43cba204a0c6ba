import sharp from "sharp";
import type { GreyImage } from "../photo/image.ts";

const MARK = 0xff;
const [START_OF_IMAGE, END_OF_IMAGE, START_OF_SCAN] = [0xd8, 0xd9, 0xda];
const [FIRST_RESTART, LAST_RESTART] = [0xd0, 0xd7];
const [FIRST_APPLICATION, LAST_APPLICATION, COMMENT] = [0xe0, 0xef, 0xfe];
/** JFIF's and Adobe's segments name the colour space. A longer one holds a thumbnail or more. */
const COLOUR_SEGMENT_BYTES = new Map([
  [0xe0, 18],
  [0xee, 16],
]);

function isTag(marker: number, bytes: number): boolean {
  if (COLOUR_SEGMENT_BYTES.get(marker) === bytes) return false;
  return marker === COMMENT || (marker >= FIRST_APPLICATION && marker <= LAST_APPLICATION);
}

/** Where the next marker after compressed pixels starts, or -1. */
function endOfScan(file: Buffer, from: number): number {
  for (let at = file.indexOf(MARK, from); at >= 0; at = file.indexOf(MARK, at + 1)) {
    const next = file[at + 1] ?? 0;
    if (next !== 0 && next !== MARK && (next < FIRST_RESTART || next > LAST_RESTART)) return at;
  }
  return -1;
}

/**
 * The same compressed pixels without EXIF, XMP, comments, or the video and further pictures that
 * phones append. Null for anything but a well-formed JPEG.
 */
function untagJpeg(file: Buffer): Buffer | null {
  if (file[0] !== MARK || file[1] !== START_OF_IMAGE) return null;
  const kept = [file.subarray(0, 2)];
  for (let at = 2; file[at] === MARK; ) {
    const marker = file[at + 1] ?? 0;
    if (marker === END_OF_IMAGE) return Buffer.concat([...kept, file.subarray(at, at + 2)]);
    if (marker === MARK || at + 4 > file.length) return null;
    const headerEnd = at + 2 + file.readUInt16BE(at + 2);
    const end = marker === START_OF_SCAN ? endOfScan(file, headerEnd) : headerEnd;
    if (!isTag(marker, end - at)) kept.push(file.subarray(at, end));
    at = end;
  }
  return null;
}

/** A file without tags that decodes to `photo`. Formats other than JPEG keep only that channel. */
export async function untag(file: Buffer, { width, height, data }: GreyImage): Promise<Buffer> {
  return (
    untagJpeg(file) ??
    sharp(data, { raw: { width, height, channels: 1 }, limitInputPixels: false })
      .toColourspace("b-w")
      .png({ compressionLevel: 1, adaptiveFiltering: true })
      .toBuffer()
  );
}

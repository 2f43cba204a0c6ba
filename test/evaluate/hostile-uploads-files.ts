import sharp, { type Sharp } from "sharp";

const START_OF_SCAN = Buffer.from([0xff, 0xda]);

/** Millions of pixels in few bytes. */
export function flat(width: number, height: number): Sharp {
  const create = { width, height, channels: 3, background: "#787878" } as const;
  return sharp({ create, limitInputPixels: false });
}

/** A small JPEG whose header names another size. */
export async function jpegClaiming(
  width: number,
  height: number,
  progressive = false,
): Promise<Buffer> {
  const file = await flat(640, 512).jpeg({ progressive }).toBuffer();
  const frame = file.indexOf(Buffer.from([0xff, progressive ? 0xc2 : 0xc0]));
  file.writeUInt16BE(height, frame + 5);
  file.writeUInt16BE(width, frame + 7);
  return file;
}

/** A progressive JPEG that repeats its last scan, with `between` before each repeat. */
export async function jpegWithScans(
  extraScans: number,
  between: Uint8Array = new Uint8Array(),
): Promise<Buffer> {
  const file = await flat(1600, 1200).jpeg({ progressive: true }).toBuffer();
  const scan = Buffer.concat([between, file.subarray(file.lastIndexOf(START_OF_SCAN), -2)]);
  return Buffer.concat([file.subarray(0, -2), ...Array(extraScans).fill(scan), file.subarray(-2)]);
}

/** A sound HEIF index that names this size, over pixels that are no HEVC. sharp cannot write HEVC. */
export async function heicClaiming(width: number, height: number): Promise<Buffer> {
  const file = await flat(64, 64).avif({ effort: 0 }).toBuffer();
  file.write("heic", 8);
  const size = file.indexOf("ispe");
  file.writeUInt32BE(width, size + 8);
  file.writeUInt32BE(height, size + 12);
  return file;
}

/** Whole boxes, but an index that libheif refuses only after it has copied the file. */
export function heicWithBrokenIndex(bytes: number): Buffer {
  const box = (type: string, length: number): Buffer => {
    const filled = Buffer.alloc(length, 1);
    filled.writeUInt32BE(length);
    filled.write(type, 4);
    return filled;
  };
  return Buffer.concat([box("ftypheic", 16), box("meta", 100), box("mdat", bytes)]);
}

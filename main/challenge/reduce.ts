import type { GreyImage } from "../photo/image.ts";

/** This many rows of a block average the panel's grid away. More only cost time. */
const MAX_ROWS_READ = 4;
const EVEN_BYTES = 0x00ff00ff;

/** Writes running totals along a band of up to four rows: `totals[x]` covers the columns before x. */
function totalAlong(
  source: DataView,
  start: number,
  width: number,
  rows: number,
  totals: Int32Array,
): void {
  const word = (at: number, row: number): number =>
    row < rows ? source.getInt32(at + row * width, true) : 0;
  let total = 0;
  let x = 0;
  // Four columns at a time, as two pairs of 16-bit sums.
  for (; x + 4 <= width; x += 4) {
    const a = word(start + x, 0);
    const b = word(start + x, 1);
    const c = word(start + x, 2);
    const d = word(start + x, 3);
    const even = (a & EVEN_BYTES) + (b & EVEN_BYTES) + (c & EVEN_BYTES) + (d & EVEN_BYTES);
    const odd =
      ((a >> 8) & EVEN_BYTES) +
      ((b >> 8) & EVEN_BYTES) +
      ((c >> 8) & EVEN_BYTES) +
      ((d >> 8) & EVEN_BYTES);
    totals[x + 1] = total += even & 0xffff;
    totals[x + 2] = total += odd & 0xffff;
    totals[x + 3] = total += even >> 16;
    totals[x + 4] = total += odd >> 16;
  }
  for (; x < width; x++) {
    for (let row = 0; row < rows; row++) total += source.getUint8(start + row * width + x);
    totals[x + 1] = total;
  }
}

/** Averages the middle rows of each `factor` × `factor` block. Part blocks at the edge are dropped. */
export function reduce(image: GreyImage, factor: number): GreyImage {
  if (factor === 1) return image;
  const width = Math.floor(image.width / factor);
  const height = Math.floor(image.height / factor);
  const data = new Uint8Array(width * height);
  const source = new DataView(image.data.buffer, image.data.byteOffset, image.data.byteLength);
  const rows = Math.min(factor, MAX_ROWS_READ);
  const scale = 1 / (rows * factor);
  const totals = new Int32Array(image.width + 1);
  for (let y = 0; y < height; y++) {
    totalAlong(
      source,
      (y * factor + ((factor - rows) >> 1)) * image.width,
      image.width,
      rows,
      totals,
    );
    for (let x = 0; x < width; x++) {
      const sum = (totals[(x + 1) * factor] as number) - (totals[x * factor] as number);
      data[y * width + x] = (sum * scale + 0.5) | 0;
    }
  }
  return { width, height, data };
}

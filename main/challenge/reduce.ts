import type { GreyImage } from "../photo/image.ts";

/** This many rows of a block average the panel's grid away. More only cost time on huge photos. */
const MAX_ROWS_READ = 6;
const EVEN_BYTES = 0x00ff00ff;

/** Averages blocks of `factor` × `factor` pixels. A part of a block at the edge is dropped. */
export function reduce(image: GreyImage, factor: number): GreyImage {
  if (factor === 1) return image;
  const width = Math.floor(image.width / factor);
  const height = Math.floor(image.height / factor);
  const data = new Uint8Array(width * height);
  const source = new DataView(image.data.buffer, image.data.byteOffset, image.data.byteLength);
  const stride = image.width;
  const rowsRead = Math.min(factor, MAX_ROWS_READ);
  const scale = 1 / (rowsRead * factor);
  const columnSums = new Int32Array(stride);

  for (let y = 0; y < height; y++) {
    const start = (y * factor + ((factor - rowsRead) >> 1)) * stride;
    const end = start + rowsRead * stride;
    let x = 0;
    // Four columns at a time, as two pairs of 16-bit sums.
    for (; x + 4 <= stride; x += 4) {
      let even = 0;
      let odd = 0;
      for (let at = start + x; at < end; at += stride) {
        const word = source.getInt32(at, true);
        even = (even + (word & EVEN_BYTES)) | 0;
        odd = (odd + ((word >> 8) & EVEN_BYTES)) | 0;
      }
      columnSums[x] = even & 0xffff;
      columnSums[x + 1] = odd & 0xffff;
      columnSums[x + 2] = even >> 16;
      columnSums[x + 3] = odd >> 16;
    }
    for (; x < stride; x++) {
      let sum = 0;
      for (let at = start + x; at < end; at += stride) sum += source.getUint8(at);
      columnSums[x] = sum;
    }
    for (let column = 0, at = 0; column < width; column++) {
      let sum = 0;
      for (let i = 0; i < factor; i++) sum = (sum + (columnSums[at++] as number)) | 0;
      data[y * width + column] = (sum * scale + 0.5) | 0;
    }
  }
  return { width, height, data };
}

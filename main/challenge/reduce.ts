import type { GreyImage } from "../photo/image.ts";
import { bytes, kernels, reserve } from "../prnu/kernels.ts";

/** This many rows of a block average the panel's grid away. More only cost time. */
const MAX_ROWS_READ = 4;
/** A wider image goes through the kernel in pieces. */
const PIECE_COLUMNS = 16_384;

const source = reserve(MAX_ROWS_READ * PIECE_COLUMNS);
const sums = reserve(2 * PIECE_COLUMNS);
const target = reserve(PIECE_COLUMNS);

/** Averages the middle rows of each `factor` × `factor` block. Part blocks at the edge are dropped. */
export function reduce(image: GreyImage, factor: number): GreyImage {
  if (factor === 1) return image;
  const width = Math.floor(image.width / factor);
  const height = Math.floor(image.height / factor);
  const data = new Uint8Array(width * height);
  const rows = Math.min(factor, MAX_ROWS_READ);
  const pieceBlocks = Math.floor(PIECE_COLUMNS / factor);
  for (let y = 0; y < height; y++) {
    const top = y * factor + ((factor - rows) >> 1);
    for (let x = 0; x < width; x += pieceBlocks) {
      const count = Math.min(pieceBlocks, width - x);
      for (let row = 0; row < rows; row++) {
        const from = (top + row) * image.width + x * factor;
        bytes.set(image.data.subarray(from, from + count * factor), source + row * PIECE_COLUMNS);
      }
      kernels.averageBlocks(source, PIECE_COLUMNS, rows, factor, count, sums, target);
      data.set(bytes.subarray(target, target + count), y * width + x);
    }
  }
  return { width, height, data };
}

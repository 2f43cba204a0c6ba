import { VECTOR } from "./lanes";

/**
 * Averages blocks of `factor` pixels across and `rows` down into `count` bytes. The rows are `row`
 * bytes apart. `sums` has room for a 16-bit sum of each column, rounded up to 16 columns.
 */
export function averageBlocks(
  source: i32,
  row: i32,
  rows: i32,
  factor: i32,
  count: i32,
  sums: i32,
  target: i32,
): void {
  for (let x: i32 = 0; x < count * factor; x += VECTOR) {
    let low = i16x8.splat(0);
    let high = low;
    for (let y = 0; y < rows; y++) {
      low = i16x8.add(low, v128.load8x8_u(source + y * row + x));
      high = i16x8.add(high, v128.load8x8_u(source + y * row + x, 8));
    }
    v128.store(sums + 2 * x, low);
    v128.store(sums + 2 * x, high, 16);
  }
  const scale = 1 / f64(rows * factor);
  let at = sums;
  for (let block = 0; block < count; block++) {
    let sum = 0;
    for (const end = at + 2 * factor; at < end; at += 2) sum += load<u16>(at);
    store<u8>(target + block, i32(f64(sum) * scale + 0.5));
  }
}

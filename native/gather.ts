function storePixel(target: i32, fourPixels: v128, shift: i32): void {
  const pixel = v128.and(i32x4.shr_u(fourPixels, shift), i32x4.splat(255));
  v128.store(target, f32x4.convert_i32x4_s(pixel));
}

/**
 * Reads four squares of 8-bit pixels, `laneStep` bytes apart, into the four lanes. `side` is a
 * multiple of 4. The target's steps may be negative or swapped, which turns the squares.
 */
export function gather(
  source: i32,
  sourceRow: i32,
  laneStep: i32,
  side: i32,
  target: i32,
  targetColumn: i32,
  targetRow: i32,
): void {
  for (let y = 0; y < side; y++) {
    let from = source + y * sourceRow;
    let to = target + y * targetRow;
    for (let x = 0; x < side; x += 4) {
      let pixels = v128.load32_zero(from);
      pixels = v128.load32_lane(from + laneStep, pixels, 1);
      pixels = v128.load32_lane(from + 2 * laneStep, pixels, 2);
      pixels = v128.load32_lane(from + 3 * laneStep, pixels, 3);
      storePixel(to, pixels, 0);
      storePixel(to + targetColumn, pixels, 8);
      storePixel(to + 2 * targetColumn, pixels, 16);
      storePixel(to + 3 * targetColumn, pixels, 24);
      from += 4;
      to += 4 * targetColumn;
    }
  }
}

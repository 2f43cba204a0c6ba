import { add, mul, square, VECTOR } from "./lanes";

// These kernels work on runs of signed bytes. A length is a multiple of 64.

// Max's four-level quantiser for a unit Gaussian (1960) has its step at 0.98 and its levels at
// 0.453 and 1.510. It keeps 88 % of a score. The levels are scaled to a deviation of 32.
const STEP: f32 = 0.9816;
const INNER: i8 = 15;
const OUTER: i8 = 52;

function dotOfSixteen(a: i32, b: i32): v128 {
  const low = i32x4.dot_i16x8_s(v128.load8x8_s(a), v128.load8x8_s(b));
  return i32x4.add(low, i32x4.dot_i16x8_s(v128.load8x8_s(a, 8), v128.load8x8_s(b, 8)));
}

/** The dot product of two runs. */
export function dot(a: i32, b: i32, length: i32): i32 {
  let sum = i32x4.splat(0);
  for (let at: i32 = 0; at < length; at += 4 * VECTOR) {
    const x = a + at;
    const y = b + at;
    const front = i32x4.add(
      inline.always(dotOfSixteen(x, y)),
      inline.always(dotOfSixteen(x + 16, y + 16)),
    );
    const back = i32x4.add(
      inline.always(dotOfSixteen(x + 32, y + 32)),
      inline.always(dotOfSixteen(x + 48, y + 48)),
    );
    sum = i32x4.add(sum, i32x4.add(front, back));
  }
  return (
    i32x4.extract_lane(sum, 0) +
    i32x4.extract_lane(sum, 1) +
    i32x4.extract_lane(sum, 2) +
    i32x4.extract_lane(sum, 3)
  );
}

/** Negates, in place, the bytes of every four where `mask` has 0xff. */
export function flipSigns(run: i32, length: i32, mask: i32): void {
  const negate = i32x4.splat(mask);
  for (let at = run; at < run + length; at += VECTOR) {
    v128.store(at, i8x16.sub(v128.xor(v128.load(at), negate), negate));
  }
}

/** Adds `weight` times a run to as many floats. */
export function accumulate(sums: i32, run: i32, length: i32, weight: f32): void {
  const factor = f32x4.splat(weight);
  for (let at: i32 = 0; at < length; at += 8) {
    const values = v128.load8x8_s(run + at);
    const low = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(values));
    const high = f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(values));
    const to = sums + 4 * at;
    v128.store(to, add(v128.load(to), mul(low, factor)));
    v128.store(to, add(v128.load(to, 16), mul(high, factor)), 16);
  }
}

/** Bit 0: the value is negative. Bit 1: it is beyond the step. */
function codesOfFour(at: i32, step: v128): v128 {
  const value = v128.load(at);
  const beyond = v128.and(f32x4.gt(f32x4.abs(value), step), i32x4.splat(2));
  return v128.or(i32x4.shr_u(value, 31), beyond);
}

function codesOfSixteen(at: i32, step: v128): v128 {
  return i8x16.narrow_i16x8_u(
    i16x8.narrow_i32x4_u(codesOfFour(at, step), codesOfFour(at + 16, step)),
    i16x8.narrow_i32x4_u(codesOfFour(at + 32, step), codesOfFour(at + 48, step)),
  );
}

/**
 * Quantises floats to two bits each, against their own deviation. Of every 64 values, value
 * 16·j + i goes to bits 2·j and 2·j + 1 of byte i.
 */
export function pack(sums: i32, length: i32, target: i32): void {
  let squares = f32x4.splat(0);
  for (let at = sums; at < sums + 4 * length; at += VECTOR) {
    squares = add(squares, square(v128.load(at)));
  }
  const energy =
    f32x4.extract_lane(squares, 0) +
    f32x4.extract_lane(squares, 1) +
    f32x4.extract_lane(squares, 2) +
    f32x4.extract_lane(squares, 3);
  const step = f32x4.splat(STEP * sqrt<f32>(energy / f32(length)));
  for (let at: i32 = 0; at < length; at += 64) {
    let bits = i8x16.splat(0);
    for (let j = 0; j < 4; j++) {
      bits = v128.or(bits, i16x8.shl(codesOfSixteen(sums + 4 * (at + 16 * j), step), 2 * j));
    }
    v128.store(target + at / 4, bits);
  }
}

/** Undoes `pack`, giving `length` bytes of deviation 32. */
export function unpack(packed: i32, length: i32, target: i32): void {
  const levels = i8x16(INNER, -INNER, OUTER, -OUTER, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  const twoBits = i8x16.splat(3);
  for (let at: i32 = 0; at < length; at += 64) {
    const bits = v128.load(packed + at / 4);
    for (let j = 0; j < 4; j++) {
      const codes = v128.and(i16x8.shr_u(bits, 2 * j), twoBits);
      v128.store(target + at + 16 * j, i8x16.swizzle(levels, codes));
    }
  }
}

import { add, minus, mul, plus, sub, VECTOR } from "./lanes";

/** A complex number in each lane: a vector of real parts, then one of imaginary parts. */
const COMPLEX: i32 = 2 * VECTOR;

/**
 * The discrete Fourier transform of `size` points, a power of two of at least 4. Point n is read
 * from `real + n·step` and `imaginary + n·step`; the result is `size` complex vectors.
 * `twiddles` holds cos and -sin of 2πk/size as floats, and `order` the bit reversal as bytes.
 */
export function fft(
  real: i32,
  imaginary: i32,
  step: i32,
  target: i32,
  size: i32,
  twiddles: i32,
  order: i32,
): void {
  // The first two stages need no multiplication, and are done while the points are fetched.
  const quarter = (size / 4) * step;
  for (let n = 0; n < size; n += 4) {
    const from = i32(load<u8>(order + n)) * step;
    const to = target + n * COMPLEX;
    const re0 = v128.load(real + from);
    const re1 = v128.load(real + from + 2 * quarter);
    const re2 = v128.load(real + from + quarter);
    const re3 = v128.load(real + from + 3 * quarter);
    const im0 = v128.load(imaginary + from);
    const im1 = v128.load(imaginary + from + 2 * quarter);
    const im2 = v128.load(imaginary + from + quarter);
    const im3 = v128.load(imaginary + from + 3 * quarter);
    v128.store(to, add(add(re0, re1), add(re2, re3)), 0);
    v128.store(to, add(add(im0, im1), add(im2, im3)), 16);
    v128.store(to, add(sub(re0, re1), sub(im2, im3)), 32);
    v128.store(to, sub(sub(im0, im1), sub(re2, re3)), 48);
    v128.store(to, sub(add(re0, re1), add(re2, re3)), 64);
    v128.store(to, sub(add(im0, im1), add(im2, im3)), 80);
    v128.store(to, sub(sub(re0, re1), sub(im2, im3)), 96);
    v128.store(to, add(sub(im0, im1), sub(re2, re3)), 112);
  }

  const end = target + size * COMPLEX;
  for (let half = 4; half < size; half *= 2) {
    const gap = half * COMPLEX;
    const twiddleStep = (size / (2 * half)) * 8;
    for (let k = 0; k < half; k++) {
      const cos = v128.load32_splat(twiddles + k * twiddleStep);
      const sin = v128.load32_splat(twiddles + k * twiddleStep, 4);
      for (let a = target + k * COMPLEX; a < end; a += 2 * gap) {
        const b = a + gap;
        const bRe = v128.load(b);
        const bIm = v128.load(b, 16);
        const re = minus(mul(bRe, cos), bIm, sin);
        const im = plus(mul(bRe, sin), bIm, cos);
        const aRe = v128.load(a);
        const aIm = v128.load(a, 16);
        v128.store(a, add(aRe, re));
        v128.store(a, add(aIm, im), 16);
        v128.store(b, sub(aRe, re));
        v128.store(b, sub(aIm, im), 16);
      }
    }
  }
}

/**
 * Two real rows, transformed as one complex row, are told apart by their symmetry. Writes twice
 * the first `count` frequencies of each, the second row directly after the first, with
 * `frequencyStep` bytes from one frequency to the next.
 */
export function splitRows(
  source: i32,
  size: i32,
  count: i32,
  target: i32,
  frequencyStep: i32,
): void {
  for (let k = 0; k < count; k++) {
    const a = source + k * COMPLEX;
    const b = source + ((size - k) & (size - 1)) * COMPLEX;
    const to = target + k * frequencyStep;
    v128.store(to, add(v128.load(a), v128.load(b)), 0);
    v128.store(to, sub(v128.load(a, 16), v128.load(b, 16)), 16);
    v128.store(to, add(v128.load(a, 16), v128.load(b, 16)), 32);
    v128.store(to, sub(v128.load(b), v128.load(a)), 48);
  }
}

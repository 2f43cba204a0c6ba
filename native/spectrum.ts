import { add, mul, square, sub, VECTOR } from "./lanes";

const COMPLEX: i32 = 2 * VECTOR;
/** A frequency's entry in the table: its byte offset in the spectrum, then a cosine and a sine. */
const ENTRY: i32 = 12;
/** Keeps a blank tile from dividing by zero. */
const TINY: f32 = 1e-6;

function powerAt(at: i32): v128 {
  return add(square(v128.load(at)), square(v128.load(at, 16)));
}

function powerAcross(at: i32, row: i32): v128 {
  return add(add(powerAt(at - row), powerAt(at)), powerAt(at + row));
}

/**
 * The power of a spectrum, summed over each frequency's 3×3 neighbourhood, for rows 1 to
 * `rows - 2` and all columns but the outer two. `target` has the spectrum's layout.
 */
export function localPower(spectrum: i32, target: i32, row: i32, columns: i32, rows: i32): void {
  for (let y = 1; y < rows - 1; y++) {
    let left = powerAcross(spectrum + y * row, row);
    let middle = powerAcross(spectrum + y * row + COMPLEX, row);
    const end = y * row + (columns - 1) * COMPLEX;
    for (let at = y * row + COMPLEX; at < end; at += COMPLEX) {
      const right = powerAcross(spectrum + at + COMPLEX, row);
      v128.store(target + at, add(add(left, middle), right));
      left = middle;
      middle = right;
    }
  }
}

/** Turns one frequency by its entry's phase, damps it if it stands out, and stores it. */
function dampen(spectrum: i32, power: i32, entry: i32, perPeak: v128, to: i32): v128 {
  const offset = load<i32>(entry);
  const one = f32x4.splat(1);
  const gain = f32x4.div(one, add(one, mul(v128.load(power + offset), perPeak)));
  const re = mul(v128.load(spectrum + offset), gain);
  const im = mul(v128.load(spectrum + offset, 16), gain);
  const cos = v128.load32_splat(entry, 4);
  const sin = v128.load32_splat(entry, 8);
  v128.store(to, sub(mul(re, cos), mul(im, sin)));
  v128.store(to, add(mul(re, sin), mul(im, cos)), 16);
  return add(square(re), square(im));
}

function toByte(value: v128, shift: i32): v128 {
  const limit = f32x4.splat(127);
  const clamped = f32x4.pmax(f32x4.neg(limit), f32x4.pmin(limit, value));
  // Adding 1.5·2²³ leaves the rounded integer in the float's low bits.
  const rounded = add(clamped, f32x4.splat(12582912));
  return i32x4.shl(v128.and(rounded, i32x4.splat(255)), shift);
}

/**
 * Turns one band of a spectrum into bytes of standard deviation `unit`, and writes the deviation
 * that it had to `deviations`. Lane i goes to `target + i·laneStep`.
 *
 * `table` lists `pairs` pairs of frequencies, (u, v) and (u, -v). A pair becomes the amplitudes of
 * cos·cos, sin·sin, sin·cos and cos·sin, so that mirroring a tile only changes signs. A frequency
 * is halved where the local power is `peak` times the band's typical one.
 */
export function flattenBand(
  spectrum: i32,
  power: i32,
  table: i32,
  pairs: i32,
  peak: f32,
  unit: f32,
  scratch: i32,
  target: i32,
  laneStep: i32,
  deviations: i32,
): void {
  const one = f32x4.splat(1);
  const tiny = f32x4.splat(TINY);
  // The harmonic mean is the typical power, however strong a few peaks are.
  let inverses = f32x4.splat(0);
  for (let i = 0; i < 2 * pairs; i++) {
    const offset = load<i32>(table + i * ENTRY);
    inverses = add(inverses, f32x4.div(one, add(v128.load(power + offset), tiny)));
  }
  const perPeak = mul(inverses, f32x4.splat(0.5 / (f32(pairs) * peak)));

  let energy = f32x4.splat(0);
  for (let i = 0; i < 2 * pairs; i++) {
    energy = add(
      energy,
      dampen(spectrum, power, table + i * ENTRY, perPeak, scratch + i * COMPLEX),
    );
  }
  const deviation = f32x4.sqrt(mul(energy, f32x4.splat(0.5 / f32(pairs))));
  v128.store(deviations, deviation);

  const scale = f32x4.div(f32x4.splat(unit), add(deviation, tiny));
  for (let i = 0; i < pairs; i++) {
    const from = scratch + i * 2 * COMPLEX;
    const upRe = mul(v128.load(from), scale);
    const upIm = mul(v128.load(from, 16), scale);
    const downRe = mul(v128.load(from, 32), scale);
    const downIm = mul(v128.load(from, 48), scale);
    const bytes = v128.or(
      v128.or(toByte(add(upRe, downRe), 0), toByte(sub(downRe, upRe), 8)),
      v128.or(toByte(add(upIm, downIm), 16), toByte(sub(upIm, downIm), 24)),
    );
    const to = target + i * 4;
    v128.store32_lane(to, bytes, 0);
    v128.store32_lane(to + laneStep, bytes, 1);
    v128.store32_lane(to + 2 * laneStep, bytes, 2);
    v128.store32_lane(to + 3 * laneStep, bytes, 3);
  }
}

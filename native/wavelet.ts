import { add, mul, square, sub, VECTOR } from "./lanes";

// The eight-tap symlet (Daubechies, Ten Lectures on Wavelets, table 6.3). It is nearly symmetric,
// so a detail and the brightness that weights it come from the same place. The high-pass filter
// is the same taps reversed, with alternating signs.
const H0: f32 = 0.0322231006040427;
const H1: f32 = -0.012603967262037833;
const H2: f32 = -0.09921954357684722;
const H3: f32 = 0.29785779560527736;
const H4: f32 = 0.8037387518059161;
const H5: f32 = 0.49761866763201545;
const H6: f32 = -0.02963552764599851;
const H7: f32 = -0.07576571478927333;

/**
 * Splits a plane along one axis into a low and a high half, `columns` by `rows` each. All planes
 * have rows of `row` bytes. There is no padding: n samples give (n - 6) / 2 coefficients.
 */
export function analyse(
  source: i32,
  low: i32,
  high: i32,
  row: i32,
  columns: i32,
  rows: i32,
  vertical: bool,
): void {
  const h0 = f32x4.splat(H0);
  const h1 = f32x4.splat(H1);
  const h2 = f32x4.splat(H2);
  const h3 = f32x4.splat(H3);
  const h4 = f32x4.splat(H4);
  const h5 = f32x4.splat(H5);
  const h6 = f32x4.splat(H6);
  const h7 = f32x4.splat(H7);
  const tap = vertical ? row : VECTOR;
  const nextColumn = vertical ? VECTOR : 2 * VECTOR;
  const nextRow = vertical ? 2 * row : row;
  for (let y = 0; y < rows; y++) {
    let from = source + y * nextRow;
    const end = y * row + columns * VECTOR;
    for (let to = y * row; to < end; to += VECTOR) {
      let at = from;
      let a = v128.load(at);
      let b = v128.load(at + tap);
      let lo = add(mul(a, h0), mul(b, h1));
      let hi = sub(mul(a, h7), mul(b, h6));
      at += 2 * tap;
      a = v128.load(at);
      b = v128.load(at + tap);
      lo = add(lo, add(mul(a, h2), mul(b, h3)));
      hi = add(hi, sub(mul(a, h5), mul(b, h4)));
      at += 2 * tap;
      a = v128.load(at);
      b = v128.load(at + tap);
      lo = add(lo, add(mul(a, h4), mul(b, h5)));
      hi = add(hi, sub(mul(a, h3), mul(b, h2)));
      at += 2 * tap;
      a = v128.load(at);
      b = v128.load(at + tap);
      v128.store(low + to, add(lo, add(mul(a, h6), mul(b, h7))));
      v128.store(high + to, add(hi, sub(mul(a, h1), mul(b, h0))));
      from += nextColumn;
    }
  }
}

/**
 * Undoes `analyse` from its source's sample 6 on. It writes two samples for each of `columns` by
 * `rows` coefficients, and reads three more coefficients along the axis.
 */
export function synthesise(
  low: i32,
  high: i32,
  target: i32,
  row: i32,
  columns: i32,
  rows: i32,
  vertical: bool,
): void {
  const h0 = f32x4.splat(H0);
  const h1 = f32x4.splat(H1);
  const h2 = f32x4.splat(H2);
  const h3 = f32x4.splat(H3);
  const h4 = f32x4.splat(H4);
  const h5 = f32x4.splat(H5);
  const h6 = f32x4.splat(H6);
  const h7 = f32x4.splat(H7);
  const tap = vertical ? row : VECTOR;
  const nextColumn = vertical ? VECTOR : 2 * VECTOR;
  const nextRow = vertical ? 2 * row : row;
  for (let y = 0; y < rows; y++) {
    let to = target + y * nextRow;
    const end = y * row + columns * VECTOR;
    for (let from = y * row; from < end; from += VECTOR) {
      let at = from;
      let lo = v128.load(low + at);
      let hi = v128.load(high + at);
      let even = add(mul(lo, h6), mul(hi, h1));
      let odd = sub(mul(lo, h7), mul(hi, h0));
      at += tap;
      lo = v128.load(low + at);
      hi = v128.load(high + at);
      even = add(even, add(mul(lo, h4), mul(hi, h3)));
      odd = add(odd, sub(mul(lo, h5), mul(hi, h2)));
      at += tap;
      lo = v128.load(low + at);
      hi = v128.load(high + at);
      even = add(even, add(mul(lo, h2), mul(hi, h5)));
      odd = add(odd, sub(mul(lo, h3), mul(hi, h4)));
      at += tap;
      lo = v128.load(low + at);
      hi = v128.load(high + at);
      v128.store(to, add(even, add(mul(lo, h0), mul(hi, h7))));
      v128.store(to + tap, add(odd, sub(mul(lo, h1), mul(hi, h6))));
      to += nextColumn;
    }
  }
}

/**
 * The Wiener step: keeps of each detail what may be noise, given the 5×5 mean of its neighbours'
 * squares. It also weights by the square root of `brightness`, where `white` is a clipped pixel,
 * and fades to zero just below that. The window is cut off at the plane's edges.
 * `scratch` is a plane of `side + 4` rows.
 */
export function shrink(
  details: i32,
  brightness: i32,
  scratch: i32,
  row: i32,
  side: i32,
  noiseVariance: f32,
  white: f32,
): void {
  const zero = f32x4.splat(0);
  const width = side * VECTOR;
  for (let y = -2; y < side + 2; y++) {
    const to = scratch + (y + 2) * row;
    if (y < 0 || y >= side) {
      memory.fill(to, 0, width);
      continue;
    }
    const from = details + y * row;
    let a = zero;
    let b = zero;
    let c = square(v128.load(from));
    let d = square(v128.load(from + VECTOR));
    for (let x: i32 = 0; x < width; x += VECTOR) {
      const e = x + 2 * VECTOR < width ? square(v128.load(from + x + 2 * VECTOR)) : zero;
      v128.store(to + x, add(add(add(a, b), add(c, d)), e));
      a = b;
      b = c;
      c = d;
      d = e;
    }
  }

  const one = f32x4.splat(1);
  const perWindow = f32x4.splat(1 / (25 * noiseVariance));
  const perWhite = f32x4.splat(1 / white);
  // The weight falls from 1 to 0 over the last 3 % below white.
  const fade = f32x4.splat(32);
  for (let y = 0; y < side; y++) {
    const end = y * row + width;
    for (let at = y * row; at < end; at += VECTOR) {
      const top = scratch + at;
      let energy = add(v128.load(top), v128.load(top + row));
      energy = add(energy, add(v128.load(top + 2 * row), v128.load(top + 3 * row)));
      energy = add(energy, v128.load(top + 4 * row));
      const level = f32x4.pmax(zero, mul(v128.load(brightness + at), perWhite));
      const unclipped = f32x4.pmax(zero, f32x4.pmin(one, mul(sub(one, level), fade)));
      const weighted = mul(v128.load(details + at), mul(f32x4.sqrt(level), unclipped));
      v128.store(details + at, f32x4.div(weighted, add(one, mul(energy, perWindow))));
    }
  }
}

import { add, minus, mul, plus, square, sub, VECTOR } from "./lanes";

// The eight-tap symlet (Daubechies, Ten Lectures on Wavelets, table 6.3). It is nearly symmetric,
// so a detail and the brightness that weights it come from the same place. The high-pass filter
// is the same taps reversed, with alternating signs.
// They are read from memory, since V8 would build a constant vector anew at each use.
const TAPS = i32(
  memory.data<f32>([
    0.0322231006040427, -0.012603967262037833, -0.09921954357684722, 0.29785779560527736,
    0.8037387518059161, 0.49761866763201545, -0.02963552764599851, -0.07576571478927333,
  ]),
);

const ONE = i32(memory.data<f32>([1]));
/** A weight falls from 1 to 0 over the last 3 % below white. */
const FADE = i32(memory.data<f32>([32]));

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
  const h0 = v128.load32_splat(TAPS, 0);
  const h1 = v128.load32_splat(TAPS, 4);
  const h2 = v128.load32_splat(TAPS, 8);
  const h3 = v128.load32_splat(TAPS, 12);
  const h4 = v128.load32_splat(TAPS, 16);
  const h5 = v128.load32_splat(TAPS, 20);
  const h6 = v128.load32_splat(TAPS, 24);
  const h7 = v128.load32_splat(TAPS, 28);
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
      let lo = plus(mul(a, h0), b, h1);
      let hi = minus(mul(a, h7), b, h6);
      at += 2 * tap;
      a = v128.load(at);
      b = v128.load(at + tap);
      lo = plus(plus(lo, a, h2), b, h3);
      hi = minus(plus(hi, a, h5), b, h4);
      at += 2 * tap;
      a = v128.load(at);
      b = v128.load(at + tap);
      lo = plus(plus(lo, a, h4), b, h5);
      hi = minus(plus(hi, a, h3), b, h2);
      at += 2 * tap;
      a = v128.load(at);
      b = v128.load(at + tap);
      v128.store(low + to, plus(plus(lo, a, h6), b, h7));
      v128.store(high + to, minus(plus(hi, a, h1), b, h0));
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
  const h0 = v128.load32_splat(TAPS, 0);
  const h1 = v128.load32_splat(TAPS, 4);
  const h2 = v128.load32_splat(TAPS, 8);
  const h3 = v128.load32_splat(TAPS, 12);
  const h4 = v128.load32_splat(TAPS, 16);
  const h5 = v128.load32_splat(TAPS, 20);
  const h6 = v128.load32_splat(TAPS, 24);
  const h7 = v128.load32_splat(TAPS, 28);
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
      let even = plus(mul(lo, h6), hi, h1);
      let odd = minus(mul(lo, h7), hi, h0);
      at += tap;
      lo = v128.load(low + at);
      hi = v128.load(high + at);
      even = plus(plus(even, lo, h4), hi, h3);
      odd = minus(plus(odd, lo, h5), hi, h2);
      at += tap;
      lo = v128.load(low + at);
      hi = v128.load(high + at);
      even = plus(plus(even, lo, h2), hi, h5);
      odd = minus(plus(odd, lo, h3), hi, h4);
      at += tap;
      lo = v128.load(low + at);
      hi = v128.load(high + at);
      v128.store(to, plus(plus(even, lo, h0), hi, h7));
      v128.store(to + tap, minus(plus(odd, lo, h1), hi, h6));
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

  const one = v128.load32_splat(ONE);
  const perWindow = f32x4.splat(1 / (25 * noiseVariance));
  const perWhite = f32x4.splat(1 / white);
  const fade = v128.load32_splat(FADE);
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
      v128.store(details + at, f32x4.div(weighted, plus(one, energy, perWindow)));
    }
  }
}

/** What a plane has over its 3×3 binomial blur. Its outermost samples stand in for those beyond. */
export function sharpen(source: i32, target: i32, row: i32, side: i32): void {
  const sixteenth = f32x4.splat(1.0 / 16);
  for (let y = 0; y < side; y++) {
    const middle = source + y * row;
    const above = y > 0 ? -row : 0;
    const below = y < side - 1 ? row : 0;
    let left = binomial(middle, above, below);
    let centre = left;
    for (let x = 0; x < side; x++) {
      const at = middle + x * VECTOR;
      const right = x < side - 1 ? binomial(at + VECTOR, above, below) : centre;
      const blurred = mul(add(add(left, centre), add(centre, right)), sixteenth);
      v128.store(target + (at - source), sub(v128.load(at), blurred));
      left = centre;
      centre = right;
    }
  }
}

function binomial(at: i32, above: i32, below: i32): v128 {
  const middle = v128.load(at);
  return add(add(v128.load(at + above), middle), add(middle, v128.load(at + below)));
}

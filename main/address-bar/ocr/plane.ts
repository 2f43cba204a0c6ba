/** Real values, row by row. */
export interface Plane {
  readonly width: number;
  readonly height: number;
  readonly data: Float32Array;
}

/** In pixel edges: the right and the bottom are just outside. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

type Pixels = Omit<Plane, "data"> & { readonly data: ArrayLike<number> };

/** For each new sample, `size` sources side by side, and the weight of each. */
interface Taps {
  readonly size: number;
  readonly sources: Int32Array;
  readonly weights: Float32Array;
}

/** The sources lie under a triangle, which widens when the picture shrinks. */
function tapsOf(from: number, to: number, count: number, limit: number): Taps {
  const pitch = (to - from) / count;
  const reach = Math.max(1, pitch) || 1;
  const size = Math.ceil(2 * reach);
  const [sources, weights] = [new Int32Array(count * size), new Float32Array(count * size)];
  for (let index = 0; index < count; index++) {
    const centre = from + (index + 0.5) * pitch - 0.5;
    const first = Math.floor(centre - reach) + 1;
    const weightAt = (at: number): number => Math.max(0, 1 - Math.abs(at - centre) / reach);
    let total = 0;
    for (let at = first; at < first + size; at++) total += weightAt(at);
    for (let at = Math.max(0, first); at < Math.min(limit, first + size); at++) {
      sources[index * size + at - first] = at;
      weights[index * size + at - first] = weightAt(at) / total;
    }
  }
  return { size, sources, weights };
}

/** Resamples the rows and turns them into columns, so that twice is both ways. */
function resampleAcross(
  { width, height, data }: Plane,
  from: number,
  to: number,
  count: number,
): Plane {
  const { size, sources, weights } = tapsOf(from, to, count, width);
  const turned = new Float32Array(count * height);
  for (let y = 0; y < height && width > 0; y++) {
    for (let x = 0, tap = 0; x < count; x++) {
      let sum = 0;
      for (const end = tap + size; tap < end; tap++)
        sum += (weights[tap] as number) * (data[y * width + (sources[tap] as number)] as number);
      turned[x * height + y] = sum;
    }
  }
  return { width: height, height: count, data: turned };
}

/** `box` at a new size. Whatever lies outside the source counts as 0. */
export function resample(source: Pixels, box: Box, width: number, height: number): Plane {
  const data = source.data instanceof Float32Array ? source.data : Float32Array.from(source.data);
  const across = resampleAcross({ ...source, data }, box.left, box.right, width);
  return resampleAcross(across, box.top, box.bottom, height);
}

export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float32Array.from(values).sort();
  return sorted[Math.round(share * (sorted.length - 1))] ?? 0;
}

/** `box` is in whole pixels. Whatever lies outside the source counts as 0. */
export function crop(source: Pixels, box: Box): Plane {
  const [width, height] = [box.right - box.left, box.bottom - box.top];
  const data = new Float32Array(width * height);
  for (let y = Math.max(0, box.top); y < Math.min(source.height, box.bottom); y++) {
    for (let x = Math.max(0, box.left); x < Math.min(source.width, box.right); x++) {
      data[(y - box.top) * width + x - box.left] = source.data[y * source.width + x] as number;
    }
  }
  return { width, height, data };
}

export function columnOf(
  { width, data }: Plane,
  x: number,
  top: number,
  bottom: number,
): Float32Array {
  const column = new Float32Array(Math.max(0, bottom - top));
  for (let y = top; y < bottom; y++) column[y - top] = data[y * width + x] ?? 0;
  return column;
}

export function highest(values: Float32Array): number {
  let most = Number.NEGATIVE_INFINITY;
  for (let at = 0; at < values.length; at++) most = Math.max(most, values[at] as number);
  return most;
}

/** `summary` of each value's neighbourhood. */
export function sliding(
  values: Float32Array,
  reach: number,
  summary: (near: Float32Array) => number,
): Float32Array {
  return values.map((_, at) => summary(values.subarray(Math.max(0, at - reach), at + reach + 1)));
}

/** A value between the samples of a row, and 0 outside it. */
export function between(values: Float32Array, at: number): number {
  const below = Math.floor(at);
  return (values[below] ?? 0) * (1 - at + below) + (values[below + 1] ?? 0) * (at - below);
}

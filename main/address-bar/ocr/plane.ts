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

interface Tap {
  readonly at: number;
  readonly weight: number;
}

/** Each new sample's sources under a triangle, which widens when the picture shrinks. */
function taps(from: number, to: number, count: number, limit: number): Tap[][] {
  const pitch = (to - from) / count;
  const reach = Math.max(1, pitch);
  return Array.from({ length: count }, (_, index) => {
    const centre = from + (index + 0.5) * pitch - 0.5;
    const sources: Tap[] = [];
    for (let at = Math.ceil(centre - reach); at <= centre + reach; at++) {
      sources.push({ at, weight: 1 - Math.abs(at - centre) / reach });
    }
    const total = sources.reduce((sum, { weight }) => sum + weight, 0);
    return sources
      .filter(({ at }) => at >= 0 && at < limit)
      .map(({ at, weight }) => ({ at, weight: weight / total }));
  });
}

/** `box` at a new size. Whatever lies outside the source counts as 0. */
export function resample(source: Pixels, box: Box, width: number, height: number): Plane {
  const columns = taps(box.left, box.right, width, source.width);
  const data = new Float32Array(width * height);
  const row = new Float32Array(source.width);
  taps(box.top, box.bottom, height, source.height).forEach((rows, y) => {
    row.fill(0);
    for (const { at, weight } of rows) {
      for (let x = 0; x < source.width; x++) {
        row[x] = (row[x] as number) + weight * (source.data[at * source.width + x] as number);
      }
    }
    for (let x = 0; x < width; x++) {
      let sum = 0;
      for (const tap of columns[x] as Tap[]) sum += tap.weight * (row[tap.at] as number);
      data[y * width + x] = sum;
    }
  });
  return { width, height, data };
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

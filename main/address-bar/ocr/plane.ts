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

/** Each new sample's sources under a triangle, which widens when the picture shrinks. */
function taps(from: number, to: number, count: number, limit: number): [number, number][][] {
  const pitch = (to - from) / count;
  const reach = Math.max(1, pitch);
  return Array.from({ length: count }, (_, index) => {
    const centre = from + (index + 0.5) * pitch - 0.5;
    const sources: [number, number][] = [];
    for (let at = Math.ceil(centre - reach); at <= centre + reach; at++) {
      sources.push([at, 1 - Math.abs(at - centre) / reach]);
    }
    const total = sources.reduce((sum, [, weight]) => sum + weight, 0);
    return sources
      .filter(([at]) => at >= 0 && at < limit)
      .map(([at, weight]) => [at, weight / total]);
  });
}

/** `box` at a new size. Whatever lies outside the source counts as 0. */
export function resample(source: Pixels, box: Box, width: number, height: number): Plane {
  const columns = taps(box.left, box.right, width, source.width);
  const data = new Float32Array(width * height);
  const row = new Float32Array(source.width);
  taps(box.top, box.bottom, height, source.height).forEach((rows, y) => {
    row.fill(0);
    for (const [at, weight] of rows) {
      for (let x = 0; x < source.width; x++) {
        row[x] = (row[x] as number) + weight * (source.data[at * source.width + x] as number);
      }
    }
    columns.forEach((sources, x) => {
      let sum = 0;
      for (const [at, weight] of sources) sum += weight * (row[at] as number);
      data[y * width + x] = sum;
    });
  });
  return { width, height, data };
}

export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float32Array.from(values).sort();
  return sorted[Math.round(share * (sorted.length - 1))] ?? 0;
}

/** Light in grey levels, row by row, not yet rounded. */
export interface Plane {
  readonly width: number;
  readonly height: number;
  readonly data: Float32Array;
}

/** A box of `2 × radius + 1` whole taps with a partial tap at each end. */
interface Box {
  readonly radius: number;
  readonly endWeight: number;
  readonly scale: number;
}

/** Up to this variance a single three-tap pass is bell-shaped. Above it, three boxes are. */
const ONE_PASS_VARIANCE = 0.5;

function boxWithVariance(variance: number): Box {
  const radius = Math.floor((Math.sqrt(1 + 12 * variance) - 1) / 2);
  const taps = 2 * radius + 1;
  const endWeight =
    (taps * (variance - (radius * (radius + 1)) / 3)) / (2 * ((radius + 1) ** 2 - variance));
  return { radius, endWeight, scale: 1 / (taps + 2 * endWeight) };
}

function blurRows({ width, height }: Plane, from: Float32Array, to: Float32Array, box: Box): void {
  const { radius, endWeight, scale } = box;
  const pad = radius + 1;
  const line = new Float32Array(width + 2 * pad);
  for (let start = 0; start < width * height; start += width) {
    line.fill(from[start] as number, 0, pad).fill(from[start + width - 1] as number, pad + width);
    line.set(from.subarray(start, start + width), pad);
    let sum = 0;
    for (let i = 1; i < 2 * pad; i++) sum += line[i] as number;
    for (let x = 0; x < width; x++) {
      const ahead = line[x + 2 * pad] as number;
      to[start + x] = (sum + endWeight * ((line[x] as number) + ahead)) * scale;
      sum += ahead - (line[x + 1] as number);
    }
  }
}

function blurColumns(plane: Plane, from: Float32Array, to: Float32Array, box: Box): void {
  const { width, height } = plane;
  const { radius, endWeight, scale } = box;
  const rowStart = (y: number): number => Math.max(0, Math.min(height - 1, y)) * width;
  const sums = new Float64Array(width);
  for (let y = -radius; y <= radius; y++) {
    const start = rowStart(y);
    for (let x = 0; x < width; x++) sums[x] = (sums[x] as number) + (from[start + x] as number);
  }
  for (let y = 0; y < height; y++) {
    const behind = rowStart(y - radius - 1);
    const leaving = rowStart(y - radius);
    const entering = rowStart(y + radius + 1);
    for (let x = 0; x < width; x++) {
      const sum = sums[x] as number;
      const ahead = from[entering + x] as number;
      to[y * width + x] = (sum + endWeight * ((from[behind + x] as number) + ahead)) * scale;
      sums[x] = sum + ahead - (from[leaving + x] as number);
    }
  }
}

/** A nearly Gaussian blur, in place. Unlike sharp's, it does not round to whole grey levels. */
export function blurInPlace(plane: Plane, sigmaPx: number): void {
  if (sigmaPx <= 0) return;
  const passes = sigmaPx ** 2 <= ONE_PASS_VARIANCE ? 1 : 3;
  const box = boxWithVariance(sigmaPx ** 2 / passes);
  const spare = new Float32Array(plane.data.length);
  for (let pass = 0; pass < passes; pass++) {
    blurRows(plane, plane.data, spare, box);
    blurColumns(plane, spare, plane.data, box);
  }
}

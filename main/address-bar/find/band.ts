import type { Point } from "../../challenge/warp.ts";
import type { Plane } from "../ocr/plane.ts";
import { sampleColumn, turned, type View } from "./view.ts";

/** A long, low piece of a view. Perspective tapers it and the lens bends it. */
export interface Band {
  readonly view: View;
  readonly left: number;
  readonly right: number;
  /** Its middle and its height at any x, also beyond its ends. */
  readonly middle: (x: number) => number;
  readonly height: (x: number) => number;
}

export function straightBand(
  view: View,
  { left, right, y, slope }: { left: number; right: number; y: number; slope: number },
  height: number,
): Band {
  const middle = (x: number): number => y + slope * (x - (left + right) / 2);
  return { view, left, right, middle, height: () => height };
}

/** The same piece of the photo, seen upside down. */
export function flipped({ view, left, right, middle, height }: Band): Band {
  return {
    view: turned(view, Math.PI),
    left: -right,
    right: -left,
    middle: (x) => -middle(-x),
    height: (x) => height(-x),
  };
}

export function lengthInHeights({ left, right, height }: Band): number {
  return (right - left) / height((left + right) / 2);
}

/** How far a point of its view lies below its middle, in its heights. */
export function depthOf({ middle, height }: Band, { x, y }: Point): number {
  return (y - middle(x)) / height(x);
}

/** The band the same way up as the bar, or null if it runs across it. */
export function alignedWith(bar: Band, band: Band): Band | null {
  const agreement = bar.view.cos * band.view.cos + bar.view.sin * band.view.sin;
  if (Math.abs(agreement) < 0.5) return null;
  return agreement > 0 ? band : flipped(band);
}

/** Measured where the band comes nearest to the bar's text, since both may be long and bent. */
export function depthBelow(bar: Band, band: Band): number {
  const x = Math.max(band.left, Math.min(band.right, bar.left));
  return depthOf(bar, { x, y: band.middle(x) });
}

export interface Grid {
  /** The first column's left edge, and the distance to the next, which may be negative. */
  readonly from: number;
  readonly stepPx: number;
  readonly columns: number;
  /** They are centred on the band's middle. */
  readonly rows: number;
  readonly rowsPerHeight: number;
}

/** The band laid straight and at an even height. Samples outside the photo are NaN. */
export function unroll(band: Band, { from, stepPx, columns, rows, rowsPerHeight }: Grid): Plane {
  const data = new Float32Array(columns * rows);
  for (let column = 0; column < columns; column++) {
    const x = from + (column + 0.5) * stepPx;
    const pitch = band.height(x) / rowsPerHeight;
    const y = band.middle(x) - (pitch * (rows - 1)) / 2;
    sampleColumn(band.view, { x, y }, pitch, rows, data, column, columns);
  }
  return { width: columns, height: rows, data };
}

/** The mean of each row over some columns. */
export function rowMeans({ width, height, data }: Plane, from = 0, to = width): Float32Array {
  const means = new Float32Array(height);
  for (let y = 0; y < height; y++) {
    let sum = 0;
    for (let x = from; x < to; x++) sum += data[y * width + x] as number;
    means[y] = sum / (to - from);
  }
  return means;
}

/** The change across each place of a profile; none at its ends or outside the photo. */
export function changes(profile: Float32Array): Float32Array {
  return profile.map((_, i) => (profile[i + 1] as number) - (profile[i - 1] as number) || 0);
}

/** Where the parabola through a peak and its two neighbours has its top. */
export function peakPlace(values: Float32Array, index: number): number {
  const [before = 0, peak = 0, after = 0] = values.subarray(index - 1, index + 2);
  const shift = (before - after) / (2 * (before - 2 * peak + after)) || 0;
  return index + Math.max(-0.5, Math.min(0.5, shift));
}

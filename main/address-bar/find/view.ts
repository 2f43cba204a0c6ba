import { reduce } from "../../challenge/reduce.ts";
import type { Point } from "../../challenge/warp.ts";
import type { GreyImage } from "../../photo/image.ts";

/** A 12 MP photo is searched at half its size, and a 2560 × 1440 screenshot as it is. */
const MAX_SEARCH_PIXELS = 5e6;
const MAX_SEARCH_SIDE_PX = 4096;
const SMALLEST_SIDE_PX = 100;

export interface Level {
  readonly image: GreyImage;
  /** How many of the photo's pixels one of its own covers, along a line. */
  readonly factor: number;
}

/** A photo turned about its centre. Places in it are in photo pixels from that centre. */
export interface View {
  readonly photo: GreyImage;
  /** The size at which the photo is searched, and ever smaller halves of that. */
  readonly levels: readonly [Level, ...Level[]];
  /** The direction, in the photo, of the view's rows. */
  readonly cos: number;
  readonly sin: number;
}

export function halvings(first: Level): [Level, ...Level[]] {
  const levels: [Level, ...Level[]] = [first];
  let { image, factor } = first;
  while (Math.min(image.width, image.height) >= 2 * SMALLEST_SIDE_PX) {
    image = reduce(image, 2);
    factor *= 2;
    levels.push({ image, factor });
  }
  return levels;
}

export function viewOf(photo: GreyImage): View {
  const { width, height } = photo;
  const factor = Math.ceil(
    Math.max(
      Math.sqrt((width * height) / MAX_SEARCH_PIXELS),
      Math.max(width, height, 1) / MAX_SEARCH_SIDE_PX,
    ),
  );
  return { photo, levels: halvings({ image: reduce(photo, factor), factor }), cos: 1, sin: 0 };
}

export function turned(view: View, radians: number): View {
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  return { ...view, cos: view.cos * cos - view.sin * sin, sin: view.sin * cos + view.cos * sin };
}

export function inView({ photo, cos, sin }: View, point: Point): Point {
  const [x, y] = [point.x - photo.width / 2, point.y - photo.height / 2];
  return { x: x * cos + y * sin, y: y * cos - x * sin };
}

/** Bilinear, at a place with a pixel's centre on every side of it. */
export function toneBetween(data: Uint8Array, width: number, x: number, y: number): number {
  const at = (y | 0) * width + (x | 0);
  const across = x - (x | 0);
  const a = data[at] as number;
  const b = data[at + width] as number;
  const upper = a + across * ((data[at + 1] as number) - a);
  const lower = b + across * ((data[at + width + 1] as number) - b);
  return upper + (y - (y | 0)) * (lower - upper);
}

/** The smallest copy that still holds detail of this size. */
function levelFor({ photo, levels }: View, detailPx: number): Level {
  return levels.findLast(({ factor }) => factor <= detailPx) ?? { image: photo, factor: 1 };
}

/**
 * Fills `target`, at every `stride`th place from `offset`, with `count` samples that run down the
 * view from `start`. Those outside the photo are NaN.
 */
export function sampleColumn(
  view: View,
  start: Point,
  pitchPx: number,
  count: number,
  target: Float32Array,
  offset: number,
  stride: number,
): void {
  const { photo, cos, sin } = view;
  const { image, factor } = levelFor(view, 1.2 * pitchPx);
  const { width, height, data } = image;
  let x = (photo.width / 2 + start.x * cos - start.y * sin) / factor - 0.5;
  let y = (photo.height / 2 + start.x * sin + start.y * cos) / factor - 0.5;
  const stepX = (-sin * pitchPx) / factor;
  const stepY = (cos * pitchPx) / factor;
  for (let i = 0; i < count; i++, x += stepX, y += stepY) {
    const isInside = x >= 0 && y >= 0 && x < width - 1 && y < height - 1;
    target[offset + i * stride] = isInside ? toneBetween(data, width, x, y) : Number.NaN;
  }
}

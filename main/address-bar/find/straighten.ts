import type { Point } from "../../challenge/warp.ts";
import type { GreyImage } from "../../photo/image.ts";
import { sampleColumn, type View } from "./view.ts";

/** A view's pixels at the size at which it is searched. */
export interface Sheet {
  readonly image: GreyImage;
  readonly factor: number;
  /** Its top left corner in the view. */
  readonly origin: Point;
}

/**
 * The sheets of the view, and of the view a quarter turn back, in which its columns are rows.
 * They are black outside the photo.
 */
export function straighten(view: View): [Sheet, Sheet] {
  const { image, factor } = view.levels[0];
  const [cos, sin] = [Math.abs(view.cos), Math.abs(view.sin)];
  const width = Math.round(image.width * cos + image.height * sin);
  const height = Math.round(image.width * sin + image.height * cos);
  const origin = { x: (-width * factor) / 2, y: (-height * factor) / 2 };
  const upright = new Uint8Array(width * height);
  const sideways = new Uint8Array(width * height);
  const column = new Float32Array(height);
  for (let x = 0; x < width; x++) {
    const start = { x: origin.x + (x + 0.5) * factor, y: origin.y + factor / 2 };
    sampleColumn(view, start, factor, height, column, 0, 1);
    for (let y = 0; y < height; y++) {
      const level = ((column[y] as number) + 0.5) | 0;
      upright[y * width + x] = level;
      sideways[(x + 1) * height - 1 - y] = level;
    }
  }
  return [
    { image: { width, height, data: upright }, factor, origin },
    {
      image: { width: height, height: width, data: sideways },
      factor,
      origin: { x: origin.y, y: origin.x },
    },
  ];
}

import type { Point } from "../../challenge/warp.ts";
import type { GreyImage } from "../../photo/image.ts";
import { type Level, toneBetween, type View } from "./view.ts";

/** A view's pixels at the size at which it is searched. */
export interface Sheet {
  readonly image: GreyImage;
  readonly factor: number;
  /** Its top left corner in the view. */
  readonly origin: Point;
}

/**
 * The sheets of the view, and of the view a quarter turn back, in which its columns are rows.
 * They are sampled from `source`, whose factor is more than half of theirs.
 * The photo's border is drawn out beyond it, since an edge there would swallow text that meets it.
 */
export function straighten(view: View, source: Level, factor: number): [Sheet, Sheet] {
  const { image } = source;
  const pitch = factor / source.factor;
  const [cos, sin] = [Math.abs(view.cos) / pitch, Math.abs(view.sin) / pitch];
  const width = Math.round(image.width * cos + image.height * sin);
  const height = Math.round(image.width * sin + image.height * cos);
  const origin = { x: (-width * factor) / 2, y: (-height * factor) / 2 };
  const upright = new Uint8Array(width * height);
  const sideways = new Uint8Array(width * height);
  const [lastX, lastY] = [image.width - 1.001, image.height - 1.001];
  const centreX = view.photo.width / 2 / source.factor - 0.5;
  const centreY = view.photo.height / 2 / source.factor - 0.5;
  for (let y = 0; y < height; y++) {
    const down = (y + 0.5 - height / 2) * pitch;
    for (let x = 0; x < width; x++) {
      const across = (x + 0.5 - width / 2) * pitch;
      const fromX = Math.max(0, Math.min(lastX, centreX + across * view.cos - down * view.sin));
      const fromY = Math.max(0, Math.min(lastY, centreY + across * view.sin + down * view.cos));
      const level = (toneBetween(image.data, image.width, fromX, fromY) + 0.5) | 0;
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

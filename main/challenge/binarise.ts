import type { GreyImage } from "../photo/image.ts";

/** At the sizes that codes are read at, three tiles reach from any light module to a dark one. */
const TILE_PX = 16;
/** From the darkest level to the lightest. Moiré multiplies light, so it varies the light more. */
const THRESHOLD_SHARE = 0.42;

/**
 * Black and white, split between the extremes nearby. zxing splits at the local mean, which lies
 * close to a mostly light field's own level and so turns its moiré into black stripes.
 */
export function binarise({ width, height, data }: GreyImage): GreyImage {
  // One tile of padding all round spares the neighbours a bounds check.
  const stride = Math.ceil(width / TILE_PX) + 2;
  const darkest = new Uint8Array(stride * (Math.ceil(height / TILE_PX) + 2)).fill(255);
  const lightest = new Uint8Array(darkest.length);
  const tileOf = (x: number, y: number): number =>
    (((y / TILE_PX) | 0) + 1) * stride + ((x / TILE_PX) | 0) + 1;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const tile = tileOf(x, y);
      const level = data[y * width + x] as number;
      if (level < (darkest[tile] as number)) darkest[tile] = level;
      if (level > (lightest[tile] as number)) lightest[tile] = level;
    }
  }
  const neighbours = [-stride, 0, stride].flatMap((row) => [row - 1, row, row + 1]);
  const thresholds = darkest.map((_, tile) => {
    const dark = Math.min(...neighbours.map((step) => darkest[tile + step] ?? 255));
    const light = Math.max(...neighbours.map((step) => lightest[tile + step] ?? 0));
    return dark + THRESHOLD_SHARE * (light - dark);
  });
  const split = new Uint8Array(data.length);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const isLight = (data[y * width + x] as number) >= (thresholds[tileOf(x, y)] as number);
      split[y * width + x] = isLight ? 255 : 0;
    }
  }
  return { width, height, data: split };
}

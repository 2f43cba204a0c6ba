// A picture of a browser that needs no font. Reading it gets all of the reader's code compiled.
import type { GreyImage } from "../photo/image.ts";
import { COLUMNS_PER_X_HEIGHT, distanceTo, glyphsOf, type Segment } from "./ocr/glyphs.ts";

export const REHEARSED_HOST = "shop.example";

const [WIDTH, HEIGHT] = [1400, 1000];
const X_HEIGHT_PX = 15;
const STROKE_PX = 2.6;
const BAR = { left: 400, top: 300, right: 1300, bottom: 364 };
const LEVELS = { toolbar: 235, field: 215, ink: 30 };

function drawStroke({ width, data }: GreyImage, stroke: Segment): void {
  const [[fromX, fromY], [toX, toY]] = stroke;
  for (let y = Math.floor(Math.min(fromY, toY)) - 3; y < Math.max(fromY, toY) + 3; y++) {
    for (let x = Math.floor(Math.min(fromX, toX)) - 3; x < Math.max(fromX, toX) + 3; x++) {
      const cover = Math.max(0, Math.min(1, (STROKE_PX + 1) / 2 - distanceTo(stroke, x, y)));
      const level = LEVELS.toolbar + cover * (LEVELS.ink - LEVELS.toolbar);
      data[y * width + x] = Math.min(data[y * width + x] as number, level);
    }
  }
}

function arrow(x: number, y: number, way: 1 | -1): Segment[] {
  const tip = [x + 13 * way, y] as const;
  return [
    [[x - 13 * way, y], tip],
    [[x, y - 12], tip],
    [[x, y + 12], tip],
  ];
}

function letters(text: string, left: number, baseline: number): Segment[] {
  let columns = 0;
  return [...text].flatMap((symbol) => {
    const glyph = glyphsOf(symbol).find(({ stretch }) => stretch === 0);
    const origin = left + (columns / COLUMNS_PER_X_HEIGHT) * X_HEIGHT_PX;
    columns += glyph?.advance ?? 0;
    const place = ([x, y]: Segment[0]): Segment[0] => [
      origin + x * X_HEIGHT_PX,
      baseline - y * X_HEIGHT_PX,
    ];
    return (glyph?.segments ?? []).map(([from, to]): Segment => [place(from), place(to)]);
  });
}

export function rehearsalPicture(): GreyImage {
  const data = new Uint8Array(WIDTH * HEIGHT).fill(LEVELS.toolbar);
  for (let y = BAR.top; y < BAR.bottom; y++)
    data.fill(LEVELS.field, y * WIDTH + BAR.left, y * WIDTH + BAR.right);
  const picture = { width: WIDTH, height: HEIGHT, data };
  const middle = (BAR.top + BAR.bottom) / 2;
  const strokes = [
    ...arrow(BAR.left - 130, middle, -1),
    ...arrow(BAR.left - 60, middle, 1),
    ...letters(`${REHEARSED_HOST}/office`, BAR.left + 40, middle + 0.6 * X_HEIGHT_PX),
  ];
  for (const stroke of strokes) drawStroke(picture, stroke);
  return picture;
}

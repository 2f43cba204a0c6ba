import { expect, test } from "vitest";
import { blur } from "../../../main/address-bar/ocr/focus.ts";
import { inkOf } from "../../../main/address-bar/ocr/ink.ts";
import { crop } from "../../../main/address-bar/ocr/plane.ts";
import { blurOf, strokesOf } from "../../../main/address-bar/ocr/restore.ts";
import { runsOf } from "../../../main/address-bar/ocr/runs.ts";
import { drawStrip } from "./drawn-strip.ts";

const [WIDTH, HEIGHT] = [60, 48];

/** Upright strokes, two pixels wide. */
function stemsAt(...columns: number[]) {
  const data = Float32Array.from({ length: WIDTH * HEIGHT }, (_, at) => {
    const [x, y] = [at % WIDTH, Math.floor(at / WIDTH)];
    return y >= 14 && y < 34 && columns.some((left) => x === left || x === left + 1) ? 100 : 0;
  });
  return { width: WIDTH, height: HEIGHT, data };
}

test("two strokes that blur has run together are parted, and no ink is put beside them", () => {
  const seen = blur(stemsAt(26, 32), 3);
  const levelsOf = ({ data }) => [18, 27, 29, 32].map((x) => data[24 * WIDTH + x]);
  const [, blurred, filled] = levelsOf(seen);
  expect(filled).toBeGreaterThan(blurred);
  const [beside, first, gap, second] = levelsOf(strokesOf(seen, 3));
  expect(beside).toBe(0);
  expect(gap).toBeLessThan(0.7 * Math.min(first, second));
});

test.each([
  ["willow.example", "Noto Sans"],
  ["127.0.0.1:8080", "Noto Sans"],
  ["modern.test/in", "DejaVu Sans"],
])("the blur of %s in %s is measured within a seventh", async (text, font) => {
  for (const blurPx of [2, 2.8]) {
    const look = { font, blurPx, icons: 0, noise: 3, widthPx: 200 };
    const { image, bar } = await drawStrip(`{${text}}`, look);
    const ink = crop(inkOf(image, bar), { left: 16, right: 240, top: 0, bottom: HEIGHT });
    expect(Math.abs(blurOf(ink) / blurPx - 1)).toBeLessThan(1 / 7);
  }
});

test("bare paper has no blur and no strokes", () => {
  expect(blurOf(stemsAt())).toBe(0);
  expect(strokesOf(stemsAt(), 2).data).toEqual(stemsAt().data);
});

test("the round end of a dark theme's chip does not join it to a blurred address", async () => {
  const chip = `<rect x="12" y="12" width="84" height="24" rx="12" fill="#444"/>
    <text x="20" y="29" font-family="Noto Sans" font-size="13" fill="#bbb">Not secure</text>`;
  const look = { dark: true, dim: 0.55, icons: 0, widthPx: 300, magnification: 0.9, blurPx: 1.2 };
  const address = `<text x="103" y="29" font-family="Noto Sans" font-size="14" fill="#bbb">shop.example</text>`;
  const { image, bar } = await drawStrip("", { ...look, over: chip + address });
  const runs = runsOf(inkOf(image, bar));
  // In the field's own pixels, the address begins at 190.
  expect(runs.map(({ left }) => Math.abs(left - 190) < 6)).toContain(true);
});

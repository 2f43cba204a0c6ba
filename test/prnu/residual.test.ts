import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { MAX_TILES, TILE, TILE_VALUES, tileGrid } from "../../main/prnu/layout.ts";
import { agreement, agreements, turned } from "../../main/prnu/pattern.ts";
import { extractResidual, fillResidual } from "../../main/prnu/residual.ts";
import { cellPriors, likeness, signedPce } from "../../main/prnu/score.ts";
import { sharedResidual } from "../../main/prnu/shared-residual.ts";
import { noise, SIZE, wallPhoto, wallResiduals } from "./cameras.ts";

const likenessOf = (a, b, turn = 0) => likeness(turned(a, 0), turned(b, turn), cellPriors(a));

async function transformed(photo, change) {
  const raw = { width: photo.width, height: photo.height, channels: 1 };
  const image = change(sharp(photo.data, { raw })).extractChannel(0).raw();
  const { data, info } = await image.toBuffer({ resolveWithObject: true });
  return { ...photo, width: info.width, height: info.height, data };
}

describe.each([
  { width: 700, height: 530 },
  { width: 771, height: 515 },
  { width: 4500, height: 512 },
])("a frame of $width × $height", (size) => {
  it.each([
    ["a quarter turn to the right", (image) => image.rotate(90), 0],
    ["a half turn", (image) => image.rotate(180), 3],
    ["a quarter turn to the left", (image) => image.rotate(270), 3],
    ["mirroring left to right", (image) => image.flop(), 1],
    ["mirroring top to bottom", (image) => image.flip(), 2],
  ])("keeps its residual through %s", async (_, change, turn) => {
    const photo = wallPhoto([], size);
    const [before, after] = [photo, await transformed(photo, change)].map(extractResidual);
    expect(after).toMatchObject(size);
    expect(likenessOf(before, after, turn).correlation).toBeGreaterThan(0.85);
    expect(Math.abs(likenessOf(before, after, turn ^ 3).correlation)).toBeLessThan(0.02);
  });
});

it.each([0, 128, 255])("finds nothing in a photo that is level %i all over", (level) => {
  const blank = extractResidual({ ...wallPhoto([]), data: new Uint8Array(1024 * 768).fill(level) });
  expect(Math.max(...blank.weights)).toBe(0);
  expect(signedPce(likenessOf(blank, blank).terms)).toBe(0);
});

it.each([
  ["a 16-pixel pattern", (values, x, y) => values[(y % 16) * 16 + (x % 16)]],
  ["column noise", (values, x) => values[x]],
  ["row noise", (values, _, y) => values[y]],
])("does not take %s for a sensor", (_, valueAt) => {
  const values = noise("shared");
  const pattern = values.map((_, i) => valueAt(values, i % SIZE.width, Math.floor(i / SIZE.width)));
  const [a, b] = wallResiduals(2, [pattern, 1.5]);
  expect(signedPce(likenessOf(a, b).terms)).toBeLessThan(16);
});

it("scores unrelated photos like χ²(1)", () => {
  const photos = wallResiduals(25);
  const scores = photos.flatMap((a, i) =>
    photos.slice(0, i).map((b) => signedPce(likenessOf(a, b).terms)),
  );
  const mean = (values) => values.reduce((a, b) => a + b) / values.length;
  expect(Math.abs(mean(scores))).toBeLessThan(0.35);
  expect(mean(scores.map(Math.abs))).toBeGreaterThan(0.75);
  expect(mean(scores.map(Math.abs))).toBeLessThan(1.25);
});

it.each([
  [12000, 9000],
  [5712, 4284],
  [200_000, 512],
])("keeps the tiles of a %i × %i frame inside it and within the limit", (width, height) => {
  const { tiles, columns, rows, left, top } = tileGrid({ width, height });
  expect(tiles).toBeLessThanOrEqual(MAX_TILES);
  expect(tiles).toBeGreaterThan(0.8 * MAX_TILES);
  expect([2 * left + columns * TILE, 2 * top + rows * TILE]).toEqual([width, height]);
});

it.each([
  { width: 9000, height: 512 },
  { width: 640, height: 900 },
])("fills the wanted tiles of $width × $height as in the whole frame", (size) => {
  const photo = wallPhoto([], size);
  const whole = extractResidual(photo);
  const shared = sharedResidual(photo);
  shared.unwanted.set(noise("unwanted", shared.unwanted.length).map((value) => Number(value > 0)));
  fillResidual(photo, shared);
  const cellsOf = ({ data }, tile) => Buffer.from(data.buffer, tile * TILE_VALUES, TILE_VALUES);
  const differing = [...shared.unwanted.keys()].filter(
    (tile) => !cellsOf(whole, tile).equals(cellsOf(shared.residual, tile)),
  );
  expect(differing.length).toBeGreaterThan(0);
  expect(differing.filter((tile) => !shared.unwanted[tile])).toEqual([]);
});

it("correlates more patterns at once than it can hold, as it does pair by pair", () => {
  const patterns = wallResiduals(6).flatMap((each) => [0, 1, 2, 3].map((t) => turned(each, t)));
  const pairs = patterns.map((each, i) => [each, patterns[(i + 5) % patterns.length]]);
  expect(agreements(pairs)).toEqual(pairs.map(([a, b]) => agreement(a, b)));
});

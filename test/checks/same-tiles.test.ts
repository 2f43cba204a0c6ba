import { expect, it } from "vitest";
import { withinProbe } from "../../main/checks/same-tiles.ts";
import { BANDS } from "../../main/prnu/layout.ts";
import { extractResidual } from "../../main/prnu/residual.ts";
import { wallPhoto } from "../prnu/cameras.ts";

const found = (patches) => ({ kind: "found", probe: { score: 100, correlation: 0.3, patches } });
const weighted = ({ weights }) =>
  [...weights.keys()]
    .filter((cell) => cell % BANDS === 0 && weights[cell] > 0)
    .map((cell) => cell / BANDS);

it.each([
  { width: 1024, height: 768 },
  { width: 768, height: 1024 },
])("keeps the tile under a probed patch of a $width × $height photo", (size) => {
  // Only one tile is not black, so the residual itself says which tile that is.
  const photo = wallPhoto([], size);
  const inside = (at, from) => at >= from + 32 && at < from + 96;
  photo.data.forEach((_, i) => {
    if (!inside(i % size.width, 128) || !inside(Math.floor(i / size.width), 512)) photo.data[i] = 0;
  });
  const [lit, ...others] = weighted(extractResidual(photo));
  expect(others).toEqual([]);
  const reading = found([{ x: 192, y: 576, side: 128, correlation: 0.4 }]);
  expect(weighted(withinProbe(extractResidual(wallPhoto([], size)), reading))).toEqual([lit]);
});

it("drops patches that lack the probe, and leaves the residual that it was given whole", () => {
  const photo = wallPhoto([]);
  const residual = extractResidual(photo);
  const patches = [0.5, 0.3, 0.05, -0.1].map((correlation, i) => ({
    x: 64 + 128 * i,
    y: 64,
    side: 128,
    correlation,
  }));
  expect(weighted(withinProbe(residual, found(patches)))).toEqual([0, 1]);
  expect(weighted(withinProbe(residual, { kind: "poor", problem: "dark" }))).toEqual([]);
  expect(weighted(residual)).toHaveLength(48);
});

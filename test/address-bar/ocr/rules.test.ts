import { expect, test } from "vitest";
import { coverRate, MIN_COVER_RATE, textBox } from "../../../main/address-bar/ocr/cover.ts";
import { judge } from "../../../main/address-bar/ocr/judge.ts";
import { likelihoodOf } from "../../../main/address-bar/ocr/likelihood.ts";

const BAR = { left: 0, top: 16, right: 100, bottom: 80 };

test.each([
  [{ left: 10, top: 30, right: 90, bottom: 60 }, 1],
  [{ left: 10, top: 14, right: 90, bottom: 24 }, 0.8],
  [{ left: 50, top: 75, right: 150, bottom: 85 }, 0.25],
  [{ left: 10, top: 0, right: 90, bottom: 16 }, 0],
  [{ left: 10, top: 30, right: 10, bottom: 30 }, 0],
])("the cover rate of %o is %d", (box, rate) => {
  expect(coverRate(box, BAR)).toBe(rate);
});

test.each([
  [36, true],
  [4, false],
  [66, false],
])("text whose top is at row %d counts as the bar's: %s", (top, counts) => {
  const data = Uint8Array.from({ length: 100 * 96 }, (_, at) =>
    at >= top * 100 && at < (top + 24) * 100 && at % 10 < 3 ? 0 : 255,
  );
  const box = textBox({ width: 100, height: 96, data }, BAR, 0, 100);
  expect(coverRate(box, BAR) >= MIN_COVER_RATE).toBe(counts);
});

test("a text's likelihood sums its alignments, and a star stands for its surroundings", () => {
  const data = Float32Array.of(0.2, 0.7, 0.1, 0.3, 0.1, 0.6);
  const likelihood = likelihoodOf({ steps: 2, symbols: ["", "a", "O"], data });
  const chance = (text) => Math.exp(likelihood(text));
  expect(chance("a")).toBeCloseTo(0.7 * 0.1 + 0.7 * 0.3 + 0.2 * 0.1);
  expect(chance("a0")).toBeCloseTo(0.7 * 0.6);
  expect(chance("aa")).toBeCloseTo(0);
  expect(chance("a*")).toBeCloseTo(0.7 * 0.1 + 0.7 * 0.6 + 0.2 * 0.1);
  expect(chance("ab*")).toBeCloseTo(0);
});

const SOUND = {
  shown: "shop.example",
  xHeightPx: 15,
  blurPx: 1.2,
  clearBeforePx: 30,
  roomAfterPx: 500,
  faintestEnd: 0.9,
  margin: 0.1,
  strayInk: 0.2,
  leastLikeness: 0.9,
  likenesses: [{ share: 0.1, error: 0.2 }],
};

test.each([
  [{}, "read"],
  [{ xHeightPx: 4.5, blurPx: 0.5 }, "too-small"],
  [{ blurPx: 3.1 }, "read"],
  [{ blurPx: 3.2 }, "too-small"],
  [{ margin: 0.032 }, "read"],
  [{ margin: 0.032, blurPx: 2.3 }, "too-small"],
  [{ clearBeforePx: 12 }, "elided"],
  [{ roomAfterPx: 40 }, "elided"],
  [{ faintestEnd: 0.65 }, "elided"],
  [{ shown: ".shop.example" }, "elided"],
  [{ shown: "shøp.example" }, "doubtful"],
  [{ shown: "evil@shop.example" }, "doubtful"],
  [{ margin: 0.01 }, "doubtful"],
  [{ margin: Number.NaN }, "doubtful"],
  [{ strayInk: 0.55 }, "doubtful"],
  [{ leastLikeness: 0.4 }, "doubtful"],
  [{ likenesses: [{ share: 0.5, error: 0.05 }] }, "doubtful"],
  [{ likenesses: [{ share: 0, error: 0.5 }] }, "doubtful"],
  [{ likenesses: [{ share: 0, error: Number.NaN }] }, "doubtful"],
])("evidence with %o is %s", (change, reason) => {
  expect(judge({ ...SOUND, ...change }, 1)).toEqual({
    host: reason === "read" ? "shop.example" : null,
    reason,
  });
});

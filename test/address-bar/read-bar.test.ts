// The real model. test/evaluate/hard-bars.test.ts has the many slower cases.
import { expect, test } from "vitest";
import { readBar } from "../../main/address-bar/read-bar.ts";
import { drawStrip } from "./ocr/drawn-strip.ts";

test("a dim prefix is kept, and a nought is not taken for the o that would make a word", async () => {
  const strip = await drawStrip("m.{0ffice.io}", { widthPx: 200, icons: 0, dark: true, dim: 0.4 });
  expect(await readBar(strip)).toEqual({ host: "m.0ffice.io", reason: "read" });
  expect(await readBar({ ...strip, cutLeft: true })).toEqual({ host: null, reason: "elided" });
});

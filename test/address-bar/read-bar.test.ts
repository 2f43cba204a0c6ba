import { expect, test } from "vitest";
import { readBar } from "../../main/address-bar/read-bar.ts";
import { drawStrip } from "./ocr/drawn-strip.ts";

async function read(address: string, look = {}) {
  const { host, reason } = await readBar(await drawStrip(address, { widthPx: 300, ...look }));
  return host ?? `(${reason})`;
}

test("a dim prefix is kept, after a chip in a dark bar", async () => {
  expect(await read("m.{mill.io}/", { dark: true, dim: 0.4, chip: "不安全" })).toBe("m.mill.io");
});

test("a nought is not taken for the o that would make a word", async () => {
  expect(await read("{0ffice.io}")).toBe("0ffice.io");
});

test("an accent that the network overlooks is doubtful", async () => {
  expect(await read("{mìll.io}")).toBe("(doubtful)");
});

test("a field that is cut on the left, or empty, gives no host", async () => {
  const strip = await drawStrip("", { widthPx: 120, icons: 0 });
  expect((await readBar(strip)).reason).toBe("no-host");
  expect((await readBar({ ...strip, cutLeft: true })).reason).toBe("elided");
});

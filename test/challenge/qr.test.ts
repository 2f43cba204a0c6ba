import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { drawChallenge } from "../../main/challenge/draw.ts";
import { layOut } from "../../main/challenge/layout.ts";
import { readQrCodes } from "../../main/challenge/qr.ts";
import { reduce } from "../../main/challenge/reduce.ts";
import { seededBytes } from "../../main/simulator/random.ts";
import { DATA, lacksData } from "../support/requirements.ts";
import { decoded, edited, mean, seededChallenge } from "./fixtures.ts";

describe("readQrCodes", () => {
  it.each([false, true])("gives the code's own corners, offline (mirrored: %s)", async (mirror) => {
    const fetch = vi.spyOn(globalThis, "fetch").mockRejectedValue(new Error("offline"));
    const challenge = seededChallenge(1);
    const { code, cellPx } = layOut(challenge);
    const [read] = await readQrCodes(await edited(drawChallenge(challenge), (s) => s.flop(mirror)));
    expect(read?.text).toBe(challenge.payload);
    const right = (code.left + code.side) * cellPx;
    expect(read?.corners[1].x).toBeCloseTo(mirror ? challenge.width - right : right, -1);
    expect(read?.corners[1].y).toBeCloseTo(code.top * cellPx, -1);
    expect(fetch).not.toHaveBeenCalled();
    fetch.mockRestore();
  });

  it.skipIf(lacksData())("reads every real photo of a screen", async () => {
    const names = readdirSync(join(DATA, "screens"));
    expect(names.length).toBeGreaterThan(0);
    for (const name of names) {
      const photo = await decoded(readFileSync(join(DATA, "screens", name)));
      expect(await readQrCodes(photo), name).not.toEqual([]);
    }
  });
});

describe("reduce", () => {
  it.each([
    [2, 31],
    [3, 31],
    [4, 31],
    [3, 20_001],
  ])("averages blocks of %i, at a width of %i and an odd address", (factor, side) => {
    const image = { width: side, height: 17, data: seededBytes(1)(side * 17 + 1).subarray(1) };
    const { width, data } = reduce(image, factor);
    const blockMeans = data.map((_, i) => {
      const start = factor * (Math.floor(i / width) * image.width + (i % width));
      const block = Array.from(
        { length: factor ** 2 },
        (_, j) => image.data[start + Math.floor(j / factor) * image.width + (j % factor)] as number,
      );
      return Math.round(mean(block));
    });
    expect(data).toEqual(blockMeans);
  });
});

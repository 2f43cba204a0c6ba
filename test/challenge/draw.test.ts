import { describe, expect, it } from "vitest";
import { drawChallenge, encodeChallenge } from "../../main/challenge/draw.ts";
import { generateProbe } from "../../main/challenge/probe.ts";
import { screenFromPng } from "../../main/simulator/screen.ts";
import { correlation, mean, seededChallenge } from "./fixtures.ts";

const challenge = seededChallenge(1);

describe("drawChallenge", () => {
  it("adds a probe of variance 5 in 2 px cells, and never nears black or white", () => {
    const { width, data } = drawChallenge(challenge);
    const bare = drawChallenge(challenge, { probe: false }).data;
    const probe = Int8Array.from(data, (level, i) => level - (bare[i] as number));
    expect(mean(probe)).toBeCloseTo(0, 1);
    expect(mean(probe.map((level) => level * level))).toBeCloseTo(5, 0);
    const cornerOfCell = (i: number): number => i - (i % 2) - (Math.floor(i / width) % 2) * width;
    expect(probe.every((level, i) => level === probe[cornerOfCell(i)])).toBe(true);
    expect(data.every((level) => level > 64 && level < 224)).toBe(true);
  });

  it("draws a probe that is white, and unrelated to another seed's", () => {
    const probe = generateProbe(challenge.probeSeed, 100_000);
    const other = generateProbe(seededChallenge(2).probeSeed, 100_000);
    expect(Math.abs(correlation(probe, other))).toBeLessThan(0.015);
    expect(Math.abs(correlation(probe.subarray(1), probe.subarray(0, -1)))).toBeLessThan(0.015);
  });
});

describe("encodeChallenge", () => {
  it("holds the same pixels, and nothing that makes a browser change them", async () => {
    const png = Buffer.from(await encodeChallenge(challenge));
    const chunks: string[] = [];
    for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at)) {
      chunks.push(png.toString("latin1", at + 4, at + 8));
    }
    expect(chunks).toContain("IDAT");
    expect(chunks.filter((name) => /iCCP|gAMA|cHRM|sRGB|cICP/.test(name))).toEqual([]);
    const shown = await screenFromPng(png);
    expect(Buffer.compare(shown.data, drawChallenge(challenge).data)).toBe(0);
  });
});

import { readFileSync } from "node:fs";
import sharp from "sharp";
import { describe, expect, it } from "vitest";
import type { GreyImage } from "../../main/photo/image.ts";
import { blurInPlace } from "../../main/simulator/blur.ts";
import { expose, photograph } from "../../main/simulator/photograph.ts";
import { viewOf } from "../../main/simulator/pose.ts";
import { donorSensor, type Sensor, syntheticSensor } from "../../main/simulator/sensor.ts";
import { handHeldShot, type Shot } from "../../main/simulator/shot.ts";
import { correlation, mean, plain } from "../challenge/fixtures.ts";
import { lacksData, photosOf } from "../support/requirements.ts";

const SIZE = { width: 640, height: 480 };
const grey = plain(400, 300, 200);
const flawless: Sensor = { ...syntheticSensor({ seed: 0, ...SIZE, strength: 0 }), shotNoise: null };

function squareOn(seed: number, overrides: Partial<Shot> = {}): Shot {
  const pose = { tiltDeg: 0, rollDeg: 0, fill: 1.1, offsetX: 0, offsetY: 0, lensBend: 0 };
  return handHeldShot(seed, { ...pose, panelGrid: 0, exposure: 1, vignetting: 0, ...overrides });
}

function deviation({ data }: GreyImage): number {
  const level = mean(data);
  return Math.sqrt(mean(Float32Array.from(data, (value) => (value - level) ** 2)));
}

describe("photograph", () => {
  const sensor = syntheticSensor({ seed: 1, ...SIZE });

  it("gives the same three-channel JPEG for the same seeds", async () => {
    const jpeg = await photograph(grey, sensor, handHeldShot(1));
    expect(await sharp(jpeg).metadata()).toMatchObject({ format: "jpeg", channels: 3, ...SIZE });
    expect(Buffer.compare(jpeg, await photograph(grey, sensor, handHeldShot(1)))).toBe(0);
    expect(Buffer.compare(jpeg, await photograph(grey, sensor, handHeldShot(2)))).not.toBe(0);
  });

  it("spans the share of the frame that the shot asks for, at its exposure", () => {
    const shot = squareOn(1, { fill: 0.5, exposure: 0.8, surroundLevel: 0 });
    const { data } = expose(grey, flawless, shot);
    expect(data.filter((level) => level > 80).length / data.length).toBeCloseTo(0.25, 2);
    expect(data[240 * 640 + 320]).toBe(160);
  });

  it("turns the phone for an upright screen", () => {
    const { data } = expose(plain(300, 400, 200), flawless, squareOn(1));
    expect(data.every((level) => level === 200)).toBe(true);
  });

  it("foreshortens a tilted screen, and bends its straight lines", () => {
    const tilted = viewOf(grey, SIZE, squareOn(1, { tiltDeg: 25, tiltDirectionDeg: 0 })).toScreen;
    const heightSeenAt = (x: number): number => tilted(x, 400).y - tilted(x, 80).y;
    expect(heightSeenAt(500) / heightSeenAt(140)).toBeGreaterThan(1.15);
    const bent = viewOf(grey, SIZE, squareOn(1, { lensBend: 0.02 })).toScreen;
    expect(bent(320, 0).y - bent(0, 0).y).toBeGreaterThan(1);
  });

  it("aliases the panel's grid into moiré, unless the lens blurs it away first", () => {
    const panel = plain(480, 360, 200);
    const moire = (blurPx: number): number =>
      deviation(expose(panel, flawless, squareOn(1, { fill: 1.02, panelGrid: 0.6, blurPx })));
    expect(moire(0.3)).toBeGreaterThan(5);
    expect(moire(1.2)).toBeLessThan(0.5);
  });

  it("blurs the scene and not the sensor's noise", () => {
    const noise = (blurPx: number): number =>
      deviation(expose(grey, sensor, squareOn(1, { blurPx })));
    expect(noise(4) / noise(0.5)).toBeCloseTo(1, 1);
  });
});

describe("sensors", () => {
  const flat = (sensor: Sensor, seed: number): Uint8Array =>
    expose(grey, sensor, squareOn(seed)).data;

  it("keep their pattern, renew their shot noise, and share nothing with another", () => {
    const [own, other] = [1, 2].map((seed) => syntheticSensor({ seed, ...SIZE })) as [
      Sensor,
      Sensor,
    ];
    // The pattern is 1.6 grey levels here, and the shot noise 2.2.
    expect(correlation(flat(own, 1), flat(own, 2))).toBeCloseTo(0.34, 1);
    expect(correlation(flat(own, 1), flat(other, 1))).toBeCloseTo(0, 2);
  });

  it("share a common pattern", () => {
    const commonPattern = { seed: 1, strength: 0.01 };
    const gain = (seed: number): Float32Array =>
      syntheticSensor({ seed, ...SIZE, strength: 0.01, commonPattern }).gain;
    expect(correlation(gain(1), gain(2))).toBeCloseTo(0.5, 1);
  });

  it("refuse a donor that is no photo", async () => {
    await expect(donorSensor(Buffer.from("text"))).rejects.toThrow("not-an-image");
  });

  it.skipIf(lacksData())("carry a donor's own pattern and not its sibling's", async () => {
    const donor = (device: string, index: number): Promise<Sensor> =>
      donorSensor(readFileSync(photosOf(device, "flat-")[index] as string));
    const first = await donor("nikon-d70-a", 0);
    expect(first).toMatchObject({ width: 3008, height: 2000 });
    expect(mean(first.gain)).toBeCloseTo(1, 3);
    const own = correlation(first.gain, (await donor("nikon-d70-a", 1)).gain);
    const sibling = correlation(first.gain, (await donor("nikon-d70-b", 1)).gain);
    expect(own).toBeGreaterThan(3 * Math.abs(sibling));
  });
});

describe("blurInPlace", () => {
  it.each([0.3, 0.7, 1.2, 4])("spreads a point by σ = %d and keeps its light", (sigmaPx) => {
    const data = new Float32Array(41 * 41);
    data[20 * 41 + 20] = 1;
    blurInPlace({ width: 41, height: 41, data }, sigmaPx);
    const total = (weight: (i: number) => number): number =>
      data.reduce((sum, light, i) => sum + light * weight(i), 0);
    expect(total(() => 1)).toBeCloseTo(1, 4);
    expect(total((i) => ((i % 41) - 20) ** 2)).toBeCloseTo(sigmaPx ** 2, 3);
    expect(total((i) => (Math.floor(i / 41) - 20) ** 2)).toBeCloseTo(sigmaPx ** 2, 3);
  });
});

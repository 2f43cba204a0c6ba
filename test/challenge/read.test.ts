import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { drawChallenge } from "../../main/challenge/draw.ts";
import { poolPatches } from "../../main/challenge/evidence.ts";
import { FIELD_LEVEL, layOut } from "../../main/challenge/layout.ts";
import { locateChallenge } from "../../main/challenge/locate.ts";
import { measureField } from "../../main/challenge/patches.ts";
import { type QrCode, readQrCodes } from "../../main/challenge/qr.ts";
import { readChallenge } from "../../main/challenge/read.ts";
import type { ChallengeReading, ProbeEvidence } from "../../main/challenge/types.ts";
import { checkProbe } from "../../main/checks/probe.ts";
import type { GreyImage } from "../../main/photo/image.ts";
import { encodeJpeg, photograph } from "../../main/simulator/photograph.ts";
import { donorSensor, syntheticSensor } from "../../main/simulator/sensor.ts";
import { handHeldShot, type Shot } from "../../main/simulator/shot.ts";
import { DATA, lacksData, photosOf } from "../support/requirements.ts";
import { decoded, edited, mean, paste, plain, seededChallenge } from "./fixtures.ts";

const challenge = seededChallenge(1);
const screen = drawChallenge(challenge);
const redrawn = drawChallenge(challenge, { probe: false });
const sensor = syntheticSensor({ seed: 1, width: 2048, height: 1536 });

async function shoot(shown: GreyImage, shot: Partial<Shot> = {}): Promise<GreyImage> {
  const steady = handHeldShot(1, { fill: 0.85, blurPx: 0.8, exposure: 1, ...shot });
  return decoded(await photograph(shown, sensor, steady));
}

async function resaved(image: GreyImage, quality: number): Promise<GreyImage> {
  return decoded(await encodeJpeg(image, quality));
}

function probeOf(reading: ChallengeReading): ProbeEvidence {
  if (reading.kind !== "found") throw new Error(`Not found: ${JSON.stringify(reading)}`);
  return reading.probe;
}

/** Passing is not enough: a warp that drifted would lose the probe in the outer patches. */
async function expectProbeAllOver(photo: GreyImage, asked = challenge): Promise<void> {
  const reading = await readChallenge(photo, asked);
  expect(checkProbe(reading).outcome, JSON.stringify(reading).slice(0, 80)).toBe("pass");
  const { patches, correlation } = probeOf(reading);
  const holding = patches.filter((patch) => patch.correlation > correlation / 4);
  expect(holding.length / patches.length).toBeGreaterThan(0.9);
}

describe("a genuine photo", () => {
  it.each<Partial<Shot>>([
    { rollDeg: 45 },
    { rollDeg: 90 },
    { rollDeg: 200 },
    { tiltDeg: 40 },
    { lensBend: 0.05, fill: 1 },
    { lensBend: -0.05, fill: 1 },
    { fill: 0.4, jpegQuality: 70 },
    { fill: 1.2 },
    { blurPx: 0.3, panelGrid: 1, fill: 1 },
    { surroundLevel: 255 },
    { surroundLevel: FIELD_LEVEL, vignetting: 0.6 },
  ])("is found with %o", async (shot) => {
    await expectProbeAllOver(await shoot(screen, shot));
  });

  it.each([
    { width: 480, height: 480 },
    { width: 1080, height: 1920 },
    { width: 3840, height: 2160 },
  ])("is found on a display of %o", async (display) => {
    const asked = seededChallenge(2, { display, serial: 3 });
    await expectProbeAllOver(await shoot(drawChallenge(asked)), asked);
  });

  it.each([
    ["nearest", 2000, 1500],
    ["nearest", 900, 800],
    ["linear", 2000, 1100],
  ] as const)("is found when merely resized (%s, %i × %i)", async (kernel, width, height) => {
    const resized = await edited(screen, (s) => s.resize(width, height, { kernel, fit: "fill" }));
    await expectProbeAllOver(await resaved(paste(plain(2000, 1500, 30), resized, 0, 0), 80));
  });

  it("is found mirrored", async () => {
    await expectProbeAllOver(await edited(await shoot(screen), (s) => s.flop()));
  });

  it("is found in 108 megapixels", async () => {
    const huge = await edited(screen, (s) => s.resize(12_000, 9000, { kernel: "nearest" }));
    await expectProbeAllOver(huge);
  });

  it("is found after a phone's denoising, sharpening and tone curve", async () => {
    const photo = await edited(await shoot(screen), (s) => s.median(3).sharpen({ sigma: 1.5 }));
    const data = photo.data.map((level) => 240 * Math.tanh(level / 130));
    await expectProbeAllOver(await resaved({ ...photo, data }, 80));
  });

  it("passes under moiré as wide as the code's modules", async () => {
    const photo = await shoot(screen, { exposure: 0.8 });
    const phaseAt = (i: number): number => (i % photo.width) / 6 + i / photo.width / 8;
    const data = photo.data.map((level, i) => level * (1 + 0.2 * Math.sin(phaseAt(i))));
    expect(checkProbe(await readChallenge({ ...photo, data }, challenge)).outcome).toBe("pass");
  });

  it("is found beside another lane's challenge", async () => {
    const lanes = paste(plain(2900, 1080, 20), drawChallenge(seededChallenge(3)), 0, 0);
    await expectProbeAllOver(await shoot(paste(lanes, screen, 1460, 0), { fill: 1 }));
  });

  it("passes with a reflection over a quarter of it", async () => {
    const photo = paste(await shoot(screen), plain(800, 700, 255), 1050, 700);
    expect(checkProbe(await readChallenge(photo, challenge)).outcome).toBe("pass");
  });

  it("has patches that cover the field, and that show where the probe is missing", async () => {
    const half = await edited(screen, (s) =>
      s.extract({ left: 0, top: 0, width: 720, height: 1080 }),
    );
    const photo = paste(drawChallenge(challenge, { probe: false }), half, 0, 0);
    const { patches } = probeOf(await readChallenge(photo, challenge));
    const area = patches.reduce((sum, { side }) => sum + side ** 2, 0);
    expect(area / photo.data.length).toBeGreaterThan(0.85);
    expect(patches.map((patch) => patch.correlation > 0.5)).toEqual(
      patches.map(({ x }) => x < 720),
    );
  });
});

describe("a poor photo", () => {
  it.each<[string, Partial<Shot>]>([
    ["blurred", { blurPx: 6 }],
    ["blurred", { blurPx: 14 }],
    ["dark", { exposure: 0.22 }],
    ["dark", { exposure: 0.05 }],
    ["clipped", { exposure: 1.6 }],
    ["clipped", { exposure: 4 }],
    ["too-far", { fill: 0.27 }],
    ["too-close", { fill: 1.7, offsetX: 0.6, offsetY: 0.6, tiltDeg: 0 }],
  ])("is %s with %o", async (problem, shot) => {
    const reading = await readChallenge(await shoot(screen, shot), challenge);
    expect(reading).toEqual({ kind: "poor", problem });
  });

  it("is a retake, not a missing probe, if it could not have shown the probe", async () => {
    const reading = await readChallenge(await shoot(redrawn, { blurPx: 3 }), challenge);
    expect(reading).toEqual({ kind: "poor", problem: "blurred" });
  });

  it("is unreadable without a code, or with a code that is no challenge", async () => {
    const poster = drawChallenge({ ...challenge, payload: "https://example.com/menu" });
    for (const photo of [await shoot(poster), plain(800, 600, 150), plain(20_000, 2, 150)]) {
      const reading = await readChallenge(photo, challenge);
      expect(reading).toEqual({ kind: "poor", problem: "code-unreadable" });
    }
  });
});

describe("a dishonest photo", () => {
  it("of another challenge gives that one's payload", async () => {
    const reading = await readChallenge(await shoot(screen), seededChallenge(4));
    expect(reading).toEqual({ kind: "other", payload: challenge.payload });
  });

  it.each([
    ["photographed", () => shoot(redrawn)],
    ["free of all noise", async () => redrawn],
    [
      "with a guessed probe",
      () => shoot(drawChallenge({ ...challenge, probeSeed: seededChallenge(5).probeSeed })),
    ],
  ])("of a redrawn challenge lacks the probe: %s", async (_, make) => {
    expect(checkProbe(await readChallenge(await make(), challenge)).outcome).toBe("fail");
  });

  it("of the code alone on a grey field lacks the probe", async () => {
    const { code, cellPx } = layOut(challenge);
    const [left, top, side] = [code.left * cellPx, code.top * cellPx, code.side * cellPx];
    const cut = await edited(redrawn, (s) => s.extract({ left, top, width: side, height: side }));
    const photo = await shoot(paste(plain(1440, 1080, FIELD_LEVEL), cut, left, top));
    expect(checkProbe(await readChallenge(photo, challenge)).outcome).toBe("fail");
  });

  it("scores as a standard normal value squared, in spite of the alignment search", async () => {
    const small = seededChallenge(6, { display: { width: 640, height: 480 } });
    const photo = await shoot(drawChallenge(small), { fill: 0.5 });
    const layout = layOut(small);
    const location = locateChallenge(photo, layout, (await readQrCodes(photo))[0] as QrCode);
    const roots = Array.from({ length: 200 }, (_, i) => {
      const { probeSeed } = seededChallenge(`guess:${i}`);
      const { score } = poolPatches(measureField(photo, layout, location, probeSeed).patches);
      return Math.sign(score) * Math.sqrt(Math.abs(score));
    });
    // Three standard errors of 200 values.
    expect(Math.abs(mean(roots))).toBeLessThan(0.21);
    expect(Math.abs(mean(roots.map((root) => root ** 2)) - 1)).toBeLessThan(0.3);
  });
});

describe.skipIf(lacksData())("with real photos", () => {
  it.each(["galaxy-j3", "iphone-4"])("finds the probe under the noise of %s", async (device) => {
    const donor = await donorSensor(readFileSync(photosOf(device, "flat-")[0] as string));
    await expectProbeAllOver(await decoded(await photograph(screen, donor, handHeldShot(device))));
  });

  it("finds the challenge amid clutter", async () => {
    const scene = await decoded(readFileSync(photosOf("galaxy-s3", "scene-")[0] as string));
    await expectProbeAllOver(await shoot(paste(scene, screen, 900, 400), { fill: 1.2 }));
  });

  it("takes a photo of some other code for unreadable", async () => {
    const photo = await decoded(readFileSync(join(DATA, "screens", "qr-003.jpg")));
    const reading = await readChallenge(photo, challenge);
    expect(reading).toEqual({ kind: "poor", problem: "code-unreadable" });
  });
});

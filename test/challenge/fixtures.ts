import sharp from "sharp";
import { type ChallengeRequest, createChallenge } from "../../main/challenge/create.ts";
import type { Challenge } from "../../main/challenge/types.ts";
import { decodePhoto } from "../../main/photo/decode.ts";
import type { GreyImage } from "../../main/photo/image.ts";
import { type Seed, seededBytes } from "../../main/simulator/random.ts";

export function seededChallenge(seed: Seed, overrides: Partial<ChallengeRequest> = {}): Challenge {
  const request: ChallengeRequest = {
    sessionId: `session-${seed}`,
    abstract: { kind: "verify", amountMinor: 1250, currency: "EUR", reference: "order 7" },
    serial: 0,
    display: null,
    nowMs: 1_800_000_000_000,
    ...overrides,
  };
  return createChallenge(request, seededBytes(`challenge:${seed}`));
}

export async function decoded(bytes: Uint8Array): Promise<GreyImage> {
  const result = await decodePhoto(bytes);
  if (!result.ok) throw new Error(result.problem);
  return result.photo;
}

type Pipeline = ReturnType<typeof sharp>;

/** An image after some of sharp's operations. */
export async function edited(
  { width, height, data }: GreyImage,
  edit: (image: Pipeline) => Pipeline,
): Promise<GreyImage> {
  const result = await edit(sharp(data, { raw: { width, height, channels: 1 } }))
    .toColourspace("b-w")
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { width: result.info.width, height: result.info.height, data: result.data };
}

export function plain(width: number, height: number, level: number): GreyImage {
  return { width, height, data: new Uint8Array(width * height).fill(level) };
}

/** Copies `image` onto `canvas`, which must have room for it, and returns the canvas. */
export function paste(canvas: GreyImage, image: GreyImage, left: number, top: number): GreyImage {
  for (let y = 0; y < image.height; y++) {
    const row = image.data.subarray(y * image.width, (y + 1) * image.width);
    canvas.data.set(row, (top + y) * canvas.width + left);
  }
  return canvas;
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] as number;
  return sum / values.length;
}

export function correlation(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const [meanA, meanB] = [mean(a), mean(b)];
  let [product, energyA, energyB] = [0, 0, 0];
  for (let i = 0; i < a.length; i++) {
    const x = (a[i] as number) - meanA;
    const y = (b[i] as number) - meanB;
    product += x * y;
    energyA += x * x;
    energyB += y * y;
  }
  return product / Math.sqrt(energyA * energyB);
}

import sharp from "sharp";
import type { GreyImage } from "../photo/image.ts";
import { FIELD_LEVEL, INK_LEVEL, layOut } from "./layout.ts";
import { generateProbe } from "./probe.ts";
import type { Challenge } from "./types.ts";

export interface DrawOptions {
  /** False draws only what is public, as a forger who redraws the challenge would. */
  readonly probe?: boolean;
}

export function drawChallenge(challenge: Challenge, options: DrawOptions = {}): GreyImage {
  const { cellPx, columns, rows, darkModules, markers } = layOut(challenge);
  const cells = new Uint8Array(columns * rows).fill(FIELD_LEVEL);
  for (const { left, top, side } of [...darkModules, ...markers]) {
    for (let row = top; row < top + side; row++) {
      cells.fill(INK_LEVEL, row * columns + left, row * columns + left + side);
    }
  }
  if (options.probe ?? true) {
    const probe = generateProbe(challenge.probeSeed, cells.length);
    for (let i = 0; i < cells.length; i++) cells[i] = (cells[i] as number) + (probe[i] as number);
  }

  const { width, height } = challenge;
  const data = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    if (y % cellPx > 0) {
      data.copyWithin(y * width, (y - 1) * width, y * width);
      continue;
    }
    const rowStart = (y / cellPx) * columns;
    for (let x = 0; x < width; x++) {
      data[y * width + x] = cells[rowStart + Math.floor(x / cellPx)] as number;
    }
  }
  return { width, height, data };
}

/** A PNG without a colour profile or gamma, so that a browser shows its values unchanged. */
export async function encodeChallenge(
  challenge: Challenge,
  options: DrawOptions = {},
): Promise<Uint8Array> {
  const { width, height, data } = drawChallenge(challenge, options);
  // The probe is noise, so harder compression gains little and delays the next challenge.
  return sharp(data, { raw: { width, height, channels: 1 } })
    .toColourspace("b-w")
    .png({ compressionLevel: 1 })
    .toBuffer();
}

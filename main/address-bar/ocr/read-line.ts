import type { GreyImage } from "../../photo/image.ts";
import { decode, textOf } from "./decode.ts";
import { LINE_HEIGHT_PX, recognise, STEP_PX } from "./network.ts";
import { quantile, resample } from "./plane.ts";

/** About 150 letters. Time and memory grow with the width, so the rest of a line is left unread. */
const MAX_WIDTH_PX = 2400;

export interface LineReading {
  readonly text: string;
  /** The mean probability of its characters, or 0 if it has none. */
  readonly confidence: number;
  /** Each with the column of the image that it stands near. */
  readonly characters: readonly { readonly symbol: string; readonly x: number }[];
}

/** Reads one upright line, light or dark, that fills about half of the image's height or more. */
export async function readLine(image: GreyImage): Promise<LineReading> {
  if (image.data.length === 0) return { text: "", confidence: 0, characters: [] };
  const scale = LINE_HEIGHT_PX / image.height;
  const steps = Math.ceil(Math.min(image.width * scale, MAX_WIDTH_PX) / STEP_PX);
  const width = STEP_PX * Math.max(2, steps);
  const [dark = 0, paper = 0, light = 0] = [0.01, 0.5, 0.99].map((share) =>
    quantile(image.data, share),
  );
  const contrast = (paper - dark > light - paper ? dark - paper : light - paper) || 1;
  const ink = { ...image, data: Float32Array.from(image.data, (v) => (v - paper) / contrast) };
  const box = { left: 0, top: 0, right: width / scale, bottom: image.height };
  const found = decode(await recognise(resample(ink, box, width, LINE_HEIGHT_PX)));
  const total = found.reduce((sum, { probability }) => sum + probability, 0);
  return {
    text: textOf(found),
    confidence: total / Math.max(1, found.length),
    characters: found.map(({ symbol, firstStep, lastStep }) => ({
      symbol,
      x: (((firstStep + lastStep + 1) / 2) * STEP_PX) / scale,
    })),
  };
}

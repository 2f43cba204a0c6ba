import type { GreyImage } from "../../photo/image.ts";
import { decode, textOf } from "./decode.ts";
import { legible, letteringOf } from "./lettering.ts";
import { LINE_HEIGHT_PX, type Posteriors, recognise, STEP_PX } from "./network.ts";
import { type Plane, quantile, resample } from "./plane.ts";
import { blurOf } from "./restore.ts";

/** About 150 letters. Time and memory grow with the width, so the rest of a line is left unread. */
const MAX_WIDTH_PX = 2400;
/** Or the recogniser skips a dot between narrow letters. */
const WIDENING = 1.27;
/** In blurred text a dot is taken where the network gives it this many times less than a gap. */
const DOT_FAVOUR = 20;

export interface LineReading {
  readonly text: string;
  /** The mean probability of its characters, or 0 if it has none. */
  readonly confidence: number;
}

const BLANK: LineReading = { text: "", confidence: 0 };

/** From 0 for the paper to 1 for the strongest ink, whatever the theme. */
function inkIn(image: GreyImage): Plane {
  const [dark = 0, paper = 0, light = 0] = [0.01, 0.5, 0.99].map((share) =>
    quantile(image.data, share),
  );
  const contrast = (paper - dark > light - paper ? dark - paper : light - paper) || 1;
  return { ...image, data: Float32Array.from(image.data, (v) => (v - paper) / contrast) };
}

function posteriorsOf(ink: Plane, widening: number): Promise<Posteriors> {
  const scale = (widening * LINE_HEIGHT_PX) / ink.height;
  const steps = Math.ceil(Math.min(ink.width * scale, MAX_WIDTH_PX) / STEP_PX);
  const width = STEP_PX * Math.max(2, steps);
  const box = { left: 0, top: 0, right: width / scale, bottom: ink.height };
  return recognise(resample(ink, box, width, LINE_HEIGHT_PX));
}

/** Gives each gap to the dot, where that has some chance. */
function favouringDots(posteriors: Posteriors): Posteriors {
  const { symbols } = posteriors;
  const [data, dot] = [posteriors.data.slice(), symbols.indexOf(".")];
  for (let gap = 0; gap < data.length; gap += symbols.length) {
    const [ofGap = 0, ofDot = 0] = [data[gap], data[gap + dot]];
    if (DOT_FAVOUR * ofDot > ofGap) [data[gap], data[gap + dot]] = [0, ofGap + ofDot];
  }
  return { ...posteriors, data };
}

function readingOf(posteriors: Posteriors): LineReading {
  const found = decode(posteriors);
  const total = found.reduce((sum, { probability }) => sum + probability, 0);
  return { text: textOf(found), confidence: total / Math.max(1, found.length) };
}

/** Reads one upright line, light or dark, that fills about half of the image's height or more. */
export async function readLine(image: GreyImage): Promise<LineReading> {
  return image.data.length === 0 ? BLANK : readingOf(await posteriorsOf(inkIn(image), 1));
}

export function blurOfLine(image: GreyImage): number {
  return blurOf(inkIn(image));
}

/**
 * For text of a bar's size that may be an address. Blur takes its dots first, so it is undone.
 * A line on two papers measures as far more blurred than it is, hence `mostBlurPx`.
 */
export async function readRivalLine(image: GreyImage, mostBlurPx: number): Promise<LineReading> {
  if (image.data.length === 0) return BLANK;
  const ink = inkIn(image);
  const lettering = letteringOf(ink, ink, mostBlurPx);
  if (!lettering.strokes) return readingOf(await posteriorsOf(lettering.ink, WIDENING));
  return readingOf(favouringDots(await posteriorsOf(legible(lettering), WIDENING)));
}

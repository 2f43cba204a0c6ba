import { decode, textOf } from "./decode.ts";
import { type Likelihood, likelihoodOf, plainSymbol } from "./likelihood.ts";
import { LINE_HEIGHT_PX, recognise, STEP_PX } from "./network.ts";
import { type Plane, resample } from "./plane.ts";

/** How many of the text's rows fill the network's input, and how much its columns are spread. */
export interface Scale {
  readonly rowsPx: number;
  readonly stretch: number;
}

export interface Transcript {
  /** As the network gave it. */
  readonly raw: string;
  /** In lower case and without spaces. */
  readonly text: string;
  /** The column of each of the text's symbols. */
  readonly xs: readonly number[];
  readonly likelihood: Likelihood;
}

/** The row that halves the ink, which lies in the middle of the small letters. */
function middleRow({ width, data }: Plane): number {
  let [moment, total] = [0, 0];
  data.forEach((ink, at) => {
    if (ink < 0.4) return;
    moment += ink * (Math.floor(at / width) + 0.5);
    total += ink;
  });
  return moment / (total || 1);
}

/** Reads evened-out ink from the column `left` to the column `right`. */
export async function transcribe(
  text: Plane,
  left: number,
  right: number,
  { rowsPx, stretch }: Scale,
): Promise<Transcript> {
  const steps = Math.max(
    2,
    Math.round(((right - left) * stretch * LINE_HEIGHT_PX) / rowsPx / STEP_PX),
  );
  const top = middleRow(text) - 0.53 * rowsPx;
  const box = { left, right, top, bottom: top + rowsPx };
  const posteriors = await recognise(resample(text, box, steps * STEP_PX, LINE_HEIGHT_PX));
  const all = decode(posteriors);
  const inked = all.filter(({ symbol }) => symbol.trim() !== "" && symbol.length === 1);
  return {
    raw: textOf(all).trim(),
    text: inked.map(({ symbol }) => plainSymbol(symbol)).join(""),
    xs: inked.map(
      ({ firstStep, lastStep }) => left + ((firstStep + lastStep + 1) / 2 / steps) * (right - left),
    ),
    likelihood: likelihoodOf(posteriors),
  };
}

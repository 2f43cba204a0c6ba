import type { GreyImage } from "../../photo/image.ts";
import { readLine } from "../ocr/read-line.ts";
import { looksLikeAddress } from "./address-like.ts";
import { lengthInHeights } from "./band.ts";
import { type Rival, rivalsOf } from "./rivals.ts";
import { textStripOf } from "./strip.ts";
import { type Candidate, survey, type Toolbar } from "./survey.ts";
import { showsSurroundings } from "./window.ts";

/** Each takes about a tenth of a second. */
const MAX_RIVALS_READ = 8;
const MAX_TEXTS_READ = 3;
/** Room for a security chip and the start of an address. */
const READ_HEIGHTS = 12;
/** A toolbar in the page is cleared only by text that was read this surely. */
const MIN_CONFIDENCE = 0.85;

export type Location =
  | { readonly toolbar: Toolbar }
  | { readonly toolbar: null; readonly reason: "no-bar" | "two-bars" };

function isToolbar(candidate: Candidate): candidate is Toolbar {
  return candidate.buttons !== null;
}

/** One with an arrow comes first, and of those the longest. */
function merit({ field, buttons }: Toolbar): number {
  return (buttons.kind === "arrow" ? 1000 : 0) + lengthInHeights(field);
}

async function isSecondBar({ band, kind, depth }: Rival): Promise<boolean> {
  if (kind === "toolbar" && depth < 0.5) return true;
  const { text, confidence } = await readLine(textStripOf(band, READ_HEIGHTS));
  return looksLikeAddress(text) || (kind === "toolbar" && confidence < MIN_CONFIDENCE);
}

/** The photo's one address bar. It is strict about that one, and lenient about what is a second. */
export async function locateBar(photo: GreyImage): Promise<Location> {
  const found = survey(photo);
  const [toolbar] = found?.candidates.filter(isToolbar).sort((a, b) => merit(b) - merit(a)) ?? [];
  if (!found || !toolbar) return { toolbar: null, reason: "no-bar" };
  const rivals = rivalsOf(toolbar, found);
  const serious = rivals.filter(({ kind }) => kind !== "text").length;
  for (const rival of rivals.slice(0, Math.min(MAX_RIVALS_READ, serious + MAX_TEXTS_READ))) {
    if (await isSecondBar(rival)) return { toolbar: null, reason: "two-bars" };
  }
  const isSure = serious <= MAX_RIVALS_READ && showsSurroundings(toolbar);
  return isSure ? { toolbar } : { toolbar: null, reason: "no-bar" };
}

import type { GreyImage } from "../../photo/image.ts";
import { blurOfLine, readRivalLine } from "../ocr/read-line.ts";
import { looksLikeAddress, looksLikeBookmarks } from "./address-like.ts";
import { chooseToolbar } from "./choose.ts";
import type { Rival } from "./rivals.ts";
import { shortlist } from "./shortlist.ts";
import { textStripOf } from "./strip.ts";
import { survey, type Toolbar } from "./survey.ts";
import { showsSurroundings } from "./window.ts";

/** Each takes about a tenth of a second. */
const MAX_RIVALS_READ = 8;
const MAX_TEXTS_READ = 3;
/** A field with buttons is cleared only by text that was read this surely. */
const MIN_CONFIDENCE = 0.85;
/** In heights of the bar. Moiré can put its bookmarks this far below it, by misplacing its edges. */
const NEAR_DEPTH = 1.75;
/** No other part of the screen is more blurred than the bar by more than this. */
const MAX_BLUR_RATIO = 1.1;

export type Location =
  | { readonly toolbar: Toolbar }
  | { readonly toolbar: null; readonly reason: "no-bar" | "two-bars" };

async function isSecondBar({ band, kind, depth }: Rival, mostBlur: number): Promise<boolean> {
  if (kind === "toolbar" && depth < 0.5) return true;
  const { text, confidence } = await readRivalLine(
    textStripOf(band),
    mostBlur / band.height(band.left),
  );
  if (kind === "field" && depth > 0 && depth < NEAR_DEPTH && looksLikeBookmarks(text)) return false;
  const hasButtons = kind === "toolbar" || kind === "twin";
  return looksLikeAddress(text) || (hasButtons && confidence < MIN_CONFIDENCE);
}

/** The photo's one address bar. It is strict about that one, and lenient about what is a second. */
export async function locateBar(photo: GreyImage): Promise<Location> {
  const found = survey(photo);
  const toolbar = found && chooseToolbar(found.candidates);
  if (!found || !toolbar) return { toolbar: null, reason: "no-bar" };
  const rivals = shortlist(toolbar, found);
  // All strips are one height, so this is in their pixels times the height in the photo.
  const { field } = toolbar;
  const mostBlur = MAX_BLUR_RATIO * blurOfLine(textStripOf(field)) * field.height(field.left);
  const serious = rivals.filter(({ kind }) => kind !== "text").length;
  for (const rival of rivals.slice(0, Math.min(MAX_RIVALS_READ, serious + MAX_TEXTS_READ))) {
    if (await isSecondBar(rival, mostBlur)) return { toolbar: null, reason: "two-bars" };
  }
  const isSure = serious <= MAX_RIVALS_READ && showsSurroundings(toolbar, found);
  return isSure ? { toolbar } : { toolbar: null, reason: "no-bar" };
}

import type { ShownHost } from "../host.ts";
import { closeLook } from "./close-look.ts";
import { type Address, PADDING_PX } from "./find-address.ts";
import { Fit } from "./fit.ts";
import { frameOf, lineOf } from "./frame.ts";
import { evenOut } from "./ink.ts";
import type { Evidence } from "./judge.ts";
import { columnsOf, focused } from "./lettering.ts";
import { firstStrength, likenessOf, strayInk } from "./marks.ts";
import type { Transcript } from "./transcribe.ts";
import type { Claim } from "./weigh.ts";

/** What `strokeSpreadPx` gives for text as soft as the glyphs, in x-heights. */
const GLYPH_SPREAD = 0.095;
/** Until the x-height is measured. */
export const USUAL_X_HEIGHT_PX = 14.5;
/** Sharp enough to keep a letter's strength apart from its neighbours'. */
const CRISP_SPREAD = 0.06;
/** Dots and accents are measured under this much of the blur. Less gives noise, and more the font's weight. */
const SOFT_SHARE = 0.73;
/** The signs that open and close a host lie within this of where the network puts them. */
const [OPENING_PX, CLOSING_PX] = [56, 36];

/** Holds the network's reading of a host against the pixels. Null if it cannot be laid over them. */
export function examine(
  address: Address,
  { text, xs }: Transcript,
  shown: ShownHost,
): Evidence | null {
  const { lettering, transcripts, run, room } = address;
  const { ink, blurPx, spreadPx } = lettering;
  const read: Claim = {
    opening: /(?::\/\/|@)$/.exec(text.slice(0, shown.start))?.[0] ?? "",
    host: text.slice(shown.start, shown.end),
    closing: text.charAt(shown.end),
  };
  // Without a sign, all the run's ink on that side has to be the host's.
  const left = Math.max(0, Math.round((xs[shown.start - 1] ?? 0) - OPENING_PX));
  const right = Math.min(ink.width, Math.round((xs[shown.end] ?? ink.width) + CLOSING_PX));
  const piece = columnsOf(lettering, left, right);
  const rough = evenOut(focused(piece, GLYPH_SPREAD * USUAL_X_HEIGHT_PX));
  const frame = frameOf(rough, [...read.opening, ...read.host, ...read.closing]);
  if (!frame) return null;
  const { xHeightPx } = frame;
  const line = lineOf(evenOut(focused(piece, GLYPH_SPREAD * xHeightPx)), frame);
  const crisp = lineOf(focused(piece, Math.min(spreadPx, CRISP_SPREAD * xHeightPx)), frame);
  const softPx = piece.strokes ? SOFT_SHARE * blurPx : spreadPx;
  const spread = Math.max(softPx / xHeightPx, GLYPH_SPREAD);
  const result = closeLook(read, {
    fit: new Fit(line),
    likelihoods: transcripts.map(({ likelihood }) => likelihood),
    raw: lineOf(focused(piece, spread * xHeightPx), frame),
    spread,
  });
  if (!result) return null;

  const { claim, layout, margin, likenesses } = result;
  const [first, last] = [claim.opening.length, claim.opening.length + claim.host.length];
  const letters = layout.placed.slice(first, last);
  const [from = 0, to = 0] = [layout.columns[first], layout.columns[last]];
  const endPx = run.left - PADDING_PX + left + to / frame.columnsPerPx;
  return {
    shown: claim.host,
    xHeightPx,
    blurPx,
    clearBeforePx: run.left - room.left,
    roomAfterPx: room.right - endPx,
    faintestEnd: Math.min(
      claim.opening ? 1 : firstStrength(crisp, letters),
      claim.closing ? 1 : firstStrength(crisp, letters.toReversed()),
    ),
    margin,
    // A slash leans over the columns beside it.
    strayInk: strayInk(
      line,
      layout.placed,
      from + (claim.opening ? 2 : -3),
      to + (claim.closing ? -2 : 3),
    ),
    // A dot's room holds as much of its neighbours' ink as of its own.
    leastLikeness: Math.min(
      ...letters.map((letter) => (letter.glyph.symbol === "." ? 1 : likenessOf(line, letter))),
    ),
    likenesses,
  };
}

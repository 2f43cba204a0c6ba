import { type Likeness, likenessesOf } from "./blurred-fit.ts";
import type { Line } from "./fit.ts";
import { type Claim, type Contest, settle, type Witnesses } from "./weigh.ts";

/** From this share of the way to an l, an i is tried as one, and so is an l as an i. */
const SWAP_SHARE = 0.6;

export interface Sources extends Witnesses {
  /** The line with little or none of its blur undone. */
  readonly raw: Line;
  /** Of its strokes, in x-heights. */
  readonly spread: number;
}

export interface Finding extends Contest {
  /** Those of all the host's letters. */
  readonly likenesses: readonly Likeness[];
}

function lookAt(claim: Claim, sources: Sources): { finding: Finding; swapped: string } | null {
  const result = settle(claim, sources);
  if (!result) return null;
  const { opening, host } = result.claim;
  const letters = likenessesOf(sources.raw, result.layout.placed, sources.spread).slice(
    opening.length,
    opening.length + host.length,
  );
  const swapped = letters.map((likenesses, at) => {
    const other = likenesses.find(({ lookAlike }) => "il".includes(lookAlike));
    return other && other.share >= SWAP_SHARE && host[at] !== "j" ? other.lookAlike : host[at];
  });
  return { finding: { ...result, likenesses: letters.flat() }, swapped: swapped.join("") };
}

/** Settles a claim by its whole letters, and then measures their dots and accents. */
export function closeLook(claim: Claim, sources: Sources): Finding | null {
  const first = lookAt(claim, sources);
  if (!first || first.swapped === first.finding.claim.host) return first?.finding ?? null;
  return lookAt({ ...first.finding.claim, host: first.swapped }, sources)?.finding ?? null;
}

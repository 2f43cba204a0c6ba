import type { BarReason, HostReading } from "../../contract/address-bar.ts";
import { findHost } from "../host.ts";
import { CLEAR_PX } from "./find-address.ts";
import type { Shift } from "./least-squares.ts";

/** What the pixels say about a reading. Lengths are in the strip's pixels. */
export interface Evidence {
  readonly shown: string;
  readonly xHeightPx: number;
  readonly blurPx: number;
  /** Paper before the address. */
  readonly clearBeforePx: number;
  /** From the host's end to the next icon, or to the field's end. */
  readonly roomAfterPx: number;
  /** An outer letter's strength, as a share of its neighbours'. */
  readonly faintestEnd: number;
  /** The lead over the nearest other reading, in stems. */
  readonly margin: number;
  /** As a share of a stroke's strength. */
  readonly strayInk: number;
  readonly leastLikeness: number;
  /** How near each letter comes to each of those that differ from it by a dot or an accent. */
  readonly likenesses: readonly Shift[];
}

/** In the photo's pixels. A screenshot at 100 % has 7 or 8, and the gap in "rn" is then one. */
const LEAST_X_HEIGHT_PX = 5;
/** In x-heights. With more blur whole letters look alike, and more second bars go unseen. */
const MOST_BLUR = 0.21;
/** From here on, blur is the likeliest cause of any doubt. */
export const SOFT_BLUR = 0.15;
/** In x-heights. Browsers leave 1.2 or more, and a dim dot that went unseen would leave 0.8. */
const LEAST_CLEAR_BEFORE = 0.95;
/** Firefox fades three letters where text overflows. Blur can hide two, and the third has up to 0.7. */
const LEAST_END_STRENGTH = 0.72;
const LEAST_MARGIN = { sharp: 0.03, soft: 0.035 };
/** Plain hosts leave up to 0.3, and an accent 0.5 or more. */
const MOST_STRAY_INK = 0.4;
/** Below this a shape is not the letter, even if no other letter is nearer. */
const LEAST_LIKENESS = 0.6;

/** Of the way from a letter to a look-alike. */
const MOST_SHARE = 0.42;
/** From the look-alike, in standard errors. */
const LEAST_ERRORS = 2.25;

function isRuledOut({ share, error }: Shift): boolean {
  return share <= MOST_SHARE && 1 - share >= LEAST_ERRORS * error;
}

export function refusal(reason: Exclude<BarReason, "read">): HostReading {
  return { host: null, reason };
}

/** Each test is written so that a measurement that is not a number fails it. */
export function judge(evidence: Evidence, photoPxPerPx: number): HostReading {
  const { xHeightPx } = evidence;
  if (!(xHeightPx * photoPxPerPx >= LEAST_X_HEIGHT_PX)) return refusal("too-small");
  if (!(evidence.blurPx <= MOST_BLUR * xHeightPx)) return refusal("too-small");
  if (!(evidence.clearBeforePx >= LEAST_CLEAR_BEFORE * xHeightPx)) return refusal("elided");
  if (!(evidence.roomAfterPx >= CLEAR_PX)) return refusal("elided");
  if (!(evidence.faintestEnd >= LEAST_END_STRENGTH)) return refusal("elided");
  const found = findHost(evidence.shown);
  if (typeof found === "string") return refusal(found);
  // An "@" that only the pixels found leaves the host's start unexamined.
  if (found.start > 0) return refusal("doubtful");
  const isSoft = evidence.blurPx > SOFT_BLUR * xHeightPx;
  const isSure =
    evidence.margin >= LEAST_MARGIN[isSoft ? "soft" : "sharp"] &&
    evidence.strayInk <= MOST_STRAY_INK &&
    evidence.leastLikeness >= LEAST_LIKENESS &&
    evidence.likenesses.every(isRuledOut);
  if (isSure) return { host: found.host, reason: "read" };
  return refusal(isSoft ? "too-small" : "doubtful");
}

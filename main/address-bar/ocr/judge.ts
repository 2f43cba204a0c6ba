import type { BarReason, HostReading } from "../../contract/address-bar.ts";
import { findHost } from "../host.ts";
import { CLEAR_PX } from "./find-address.ts";

/** What the pixels say about a reading. Lengths are in the strip's pixels. */
export interface Evidence {
  readonly shown: string;
  readonly xHeightPx: number;
  readonly spreadPx: number;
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
  readonly stemsArePlain: boolean;
}

/** In the photo's pixels. A screenshot at 100 % has 7 or 8, and the gap in "rn" is then one. */
const LEAST_X_HEIGHT_PX = 6.5;
/** In x-heights. More blur closes the gap in "rn", and runs an i's dot into its stem. */
export const MOST_SPREAD = 0.135;
/** Digits are higher than small letters, and have neither such gaps nor dots. */
const MOST_SPREAD_OF_DIGITS = 0.16;
const IPV4 = /^\d+(\.\d+){3}$/;
/** In x-heights. Browsers leave 1.2 or more, and a dim dot that went unseen would leave 0.8. */
const LEAST_CLEAR_BEFORE = 0.95;
/** Firefox fades text over three letters where it overflows. */
const LEAST_END_STRENGTH = 0.5;
const LEAST_MARGIN = 0.03;
/** Plain hosts leave up to 0.3, and an accent 0.5 or more. */
const MOST_STRAY_INK = 0.4;
/** Below this a shape is not the letter, even if no other letter is nearer. */
const LEAST_LIKENESS = 0.6;

export function refusal(reason: Exclude<BarReason, "read">): HostReading {
  return { host: null, reason };
}

/** Each test is written so that a measurement that is not a number fails it. */
export function judge(evidence: Evidence, photoPxPerPx: number): HostReading {
  const { xHeightPx } = evidence;
  if (!(xHeightPx * photoPxPerPx >= LEAST_X_HEIGHT_PX)) return refusal("too-small");
  const mostSpread = IPV4.test(evidence.shown) ? MOST_SPREAD_OF_DIGITS : MOST_SPREAD;
  if (!(evidence.spreadPx <= mostSpread * xHeightPx)) return refusal("too-small");
  if (!(evidence.clearBeforePx >= LEAST_CLEAR_BEFORE * xHeightPx)) return refusal("elided");
  if (!(evidence.roomAfterPx >= CLEAR_PX)) return refusal("elided");
  if (!(evidence.faintestEnd >= LEAST_END_STRENGTH)) return refusal("elided");
  const found = findHost(evidence.shown);
  if (typeof found === "string") return refusal(found);
  // An "@" that only the pixels found leaves the host's start unexamined.
  if (found.start > 0) return refusal("doubtful");
  if (!(evidence.margin >= LEAST_MARGIN)) return refusal("doubtful");
  if (!(evidence.strayInk <= MOST_STRAY_INK)) return refusal("doubtful");
  if (!(evidence.leastLikeness >= LEAST_LIKENESS)) return refusal("doubtful");
  return evidence.stemsArePlain ? { host: found.host, reason: "read" } : refusal("doubtful");
}

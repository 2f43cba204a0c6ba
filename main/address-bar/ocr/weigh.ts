import { findHost } from "../host.ts";
import type { Fit, Scores } from "./fit.ts";
import { type Layout, layOut } from "./layout.ts";
import type { Likelihood } from "./likelihood.ts";
import { areIAndL, FOREIGN, type Rival, rivalsOf } from "./rivals.ts";

/** A host with the signs that show its ends. Where there is none, paper must. */
export interface Claim {
  readonly opening: string;
  readonly host: string;
  readonly closing: string;
}

export interface Contest {
  readonly claim: Claim;
  readonly layout: Layout;
  /** The rival that comes nearest, and the claim's lead over it. Below 0 the rival is ahead. */
  readonly rival: Claim;
  readonly margin: number;
}

/** What a claim is held against. */
export interface Witnesses {
  readonly fit: Fit;
  readonly likelihoods: readonly Likelihood[];
}

/**
 * What the network's word is worth, in stems for each unit of log likelihood. The cap keeps its
 * taste for real words from outvoting the pixels.
 */
const STEMS_PER_NAT = 0.008;
const MOST_NATS = 10;
/** The network knows few accented letters, so it has no vote on them. They start this far behind. */
const FOREIGN_HANDICAP = 0.045;
/** However sure the network is, it cannot save a reading that fits worse than a rival by this. */
const MOST_DEFICIT = 0.03;
/** The network can slip a few times in a long, blurred host. More slips are a bad photo. */
const MOST_REVISIONS = 4;

function textOf({ opening, host, closing }: Claim): string {
  return `${opening && `*${opening}`}${host}${closing && `${closing}*`}`;
}

/** Null for a slip that leaves the host and its ends as they are, or that lies beyond them. */
function rivalClaim(claim: Claim, { at, count, put }: Rival): Claim | null {
  const { opening, host, closing } = claim;
  const inHost = at - opening.length;
  if (inHost >= 0 && inHost + count <= host.length) {
    const other = host.slice(0, inHost) + put + host.slice(inHost + count);
    // No site has an empty label, and browsers put an ellipsis only at a host's ends.
    const isEmptyLabel = /[^.]\.\.[^.]/.test(other) && put === ".";
    return other === host || isEmptyLabel ? null : { ...claim, host: other };
  }
  if (count !== 1 || put.length !== 1 || FOREIGN.includes(put)) return null;
  if (inHost < 0) return { ...claim, opening: opening.slice(0, at) + put + opening.slice(at + 1) };
  return closing && !"/:".includes(put) ? { ...claim, closing: put } : null;
}

/** Sets a claim against all its rivals, by the pixels and by the network. Null if it does not fit. */
function contest(claim: Claim, { fit, likelihoods }: Witnesses): Contest | null {
  const { opening, host, closing } = claim;
  const symbols = [...opening, ...host, ...closing];
  const beyond = (sign: string, way: 1 | -1): Scores => (sign ? fit.anyText(way) : fit.anywhere());
  const layout = layOut(fit, symbols, beyond(opening, 1), beyond(closing, -1));
  if (!layout) return null;
  const likelihoodOf = (text: string): number =>
    likelihoods.reduce((sum, likelihood) => sum + likelihood(text), 0) / likelihoods.length;
  const own = likelihoodOf(textOf(claim));
  let nearest = { rival: claim, margin: Number.POSITIVE_INFINITY };
  for (const slip of rivalsOf(fit, symbols, layout).sort((a, b) => a.lead - b.lead)) {
    if (slip.lead - STEMS_PER_NAT * MOST_NATS > nearest.margin) break;
    if (slip.count === 1 && areIAndL(slip.put, symbols[slip.at])) continue;
    const rival = rivalClaim(claim, slip);
    if (!rival) continue;
    const nats = own - likelihoodOf(textOf(rival));
    // The network takes a blurred "rn" for an m even where the pixels are clear.
    const isMerger =
      slip.put === "m" && symbols.slice(slip.at, slip.at + slip.count).join("") === "rn";
    const vote = FOREIGN.includes(slip.put)
      ? FOREIGN_HANDICAP
      : STEMS_PER_NAT * Math.max(isMerger ? 0 : -MOST_NATS, Math.min(MOST_NATS, nats));
    const margin = slip.lead < -MOST_DEFICIT ? Math.min(0, slip.lead + vote) : slip.lead + vote;
    if (margin < nearest.margin) nearest = { rival, margin };
  }
  return { claim, layout, ...nearest };
}

/** A rival that has put "/" or ":" into the host ends there, if what follows can be a path or a port. */
function tidied(claim: Claim): Claim | null {
  const end = claim.host.search(/[/:]/);
  if (end < 0) return claim;
  if (typeof findHost(claim.host + claim.closing) === "string") return null;
  return { ...claim, host: claim.host.slice(0, end), closing: claim.host.charAt(end) };
}

/** Lets a rival that explains this same ink better take the claim's place, and face its own rivals. */
export function settle(claim: Claim, witnesses: Witnesses): Contest | null {
  let result = contest(claim, witnesses);
  for (let round = 0; round < MOST_REVISIONS; round++) {
    if (!result || result.margin >= 0 || result.rival.host === result.claim.host) break;
    const winner = tidied(result.rival);
    result = winner && contest(winner, witnesses);
  }
  return result;
}

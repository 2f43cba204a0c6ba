import { hash } from "node:crypto";
import type { Break, Finding } from "../../contract/audit-proof.ts";

/** Of open ones the first are kept, and of acknowledged ones the last. The log has a row for all. */
const MAX_BREAKS = 100;

function identity({ kind, seq, lastSeq }: Finding): string {
  return `${kind} ${seq} ${lastSeq}`;
}

export function findingsId(findings: readonly Finding[]): string {
  return hash("sha256", findings.map(identity).join());
}

export function openBreaks(breaks: readonly Break[]): Break[] {
  return breaks.filter(({ acknowledged }) => !acknowledged);
}

/** Those of `findings` that are not among `known`. */
export function without(known: readonly Finding[], findings: readonly Finding[]): Finding[] {
  const identities = new Set(known.map(identity));
  return findings.filter((finding) => !identities.has(identity(finding)));
}

export function withFindings(
  breaks: readonly Break[],
  findings: readonly Finding[],
  foundAtMs: number,
): Break[] {
  const open = [...openBreaks(breaks), ...findings.map((finding) => ({ ...finding, foundAtMs }))];
  const acknowledged = breaks.filter((known) => known.acknowledged);
  return [...acknowledged.slice(-MAX_BREAKS), ...open.slice(0, MAX_BREAKS)];
}

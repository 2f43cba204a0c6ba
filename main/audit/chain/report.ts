import { describeFinding } from "../../contract/audit-findings.ts";
import type { ChainReport, Finding } from "../../contract/audit-proof.ts";
import { openBreaks, without } from "./breaks.ts";
import type { Evidence } from "./evidence.ts";
import type { Inspection } from "./inspection.ts";

type Facts = Omit<ChainReport, "summary">;

export function countOfRows(rows: number): string {
  return `${rows.toLocaleString("en")} ${rows === 1 ? "row" : "rows"}`;
}

const day = (atMs: number): string => new Date(atMs).toISOString().slice(0, 10);

function verdict({ status, rows, findings }: Facts): string {
  if (status === "broken")
    return ["The audit log is broken.", ...findings.map(describeFinding)].join("\n");
  if (status === "unavailable") {
    return (
      `The hashes of ${countOfRows(rows)} hold, but there is no signed checkpoint, so a rewritten ` +
      "or cut-off log would go unnoticed. The verifier signs the log when it starts. If it has " +
      "done so before, its checkpoints have been deleted."
    );
  }
  const except = status === "acknowledged" ? ", apart from what has been acknowledged" : "";
  return `The audit log is intact${except}: ${countOfRows(rows)}.`;
}

function summarise(facts: Facts, { file, seal }: Evidence): string {
  const { status, unsignedRows, signedSinceMs, removedToSeq, acknowledged } = facts;
  const behind = status !== "broken" && seal && seal.head.seq > file.head.seq;
  return [
    verdict(facts),
    ...acknowledged.map(
      ({ acknowledged: by, ...finding }) =>
        `Acknowledged on ${day(by?.atMs ?? 0)}: ${describeFinding(finding)} Reason: ${by?.reason}`,
    ),
    signedSinceMs !== null && `It has been signed since ${day(signedSinceMs)}.`,
    unsignedRows > 0 && `Not yet signed: the last ${countOfRows(unsignedRows)}.`,
    behind &&
      `The file of checkpoints ends at row ${file.head.seq}, as it may in a backup. ` +
        `The database's own checkpoint covers the rows up to ${seal.head.seq}.`,
    removedToSeq > 0 && `Retention has removed the rows up to ${removedToSeq}.`,
  ]
    .filter(Boolean)
    .join("\n");
}

/** For an inspection that has read all its pages. */
export function reportOn(inspection: Inspection, evidence: Evidence): ChainReport {
  const breaks = evidence.state?.breaks ?? [];
  const recorded = openBreaks(breaks);
  const findings: Finding[] = [...recorded, ...without(recorded, inspection.findings())];
  const acknowledged = breaks.filter((known) => known.acknowledged);
  const signed = evidence.file.header !== null || (evidence.seal?.filedSeq ?? null) !== null;
  const unbroken = acknowledged.length > 0 ? "acknowledged" : "intact";
  const seqs = findings.flatMap(({ seq }) => seq ?? []);
  const facts: Facts = {
    status: findings.length > 0 ? "broken" : signed ? unbroken : "unavailable",
    firstBrokenSeq: seqs.length > 0 ? Math.min(...seqs) : null,
    findings,
    acknowledged,
    rows: inspection.rows,
    unsignedRows: inspection.unsignedRows,
    signedSinceMs: signed ? (evidence.state?.sinceMs ?? null) : null,
    removedToSeq: Math.max(0, inspection.anchor.seq),
  };
  return { ...facts, summary: summarise(facts, evidence) };
}

import type { Finding, FindingKind } from "./audit-proof.ts";

const SENTENCES: Readonly<Record<FindingKind, (rows: string, were: string) => string>> = {
  changed: (rows, were) => `${rows} ${were} changed or replaced.`,
  removed: (rows, were) => `${rows} ${were} removed.`,
  reordered: (rows, were) => `${rows} ${were} reordered.`,
  inserted: (rows, were) => `${rows} ${were} inserted.`,
  "cut-off": (rows, were) => `${rows} ${were} cut off the end of the log.`,
  rewritten: (rows) => `${rows} cannot all be as they were written.`,
  "checkpoints-missing": () => "The signed checkpoints are missing.",
  "checkpoints-cut": () => "The signed checkpoints were cut short.",
  "checkpoints-damaged": () => "The signed checkpoints are damaged, or are another shop's.",
  "seal-missing": () => "The database's own signed checkpoint was removed or changed.",
};

export function describeFinding({ kind, seq, lastSeq, differsToSeq }: Finding): string {
  const sentence =
    seq === lastSeq
      ? SENTENCES[kind](`Row ${seq}`, "was")
      : SENTENCES[kind](`Rows ${seq} to ${lastSeq}`, "were");
  return differsToSeq ? `${sentence} Later rows differ too, up to row ${differsToSeq}.` : sentence;
}

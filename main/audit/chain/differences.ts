import type { Finding, FindingKind } from "../../contract/audit-proof.ts";

const MAX_RUNS = 20;
/** Bounds the memory. Beyond it a moved row is still found, but called changed. */
const MAX_REMEMBERED = 50_000;

/**
 * A row that is not as it should be. `wanted` and `found` are marks, or for an unsigned row the
 * hashes that it should and does follow. Null means no row.
 */
export interface Difference {
  readonly seq: number;
  readonly lastSeq?: number;
  readonly wanted: string | null;
  readonly found: string | null;
  /** What it is, unless it turns out to have moved. */
  readonly kind?: FindingKind;
}

interface Run extends Difference {
  lastSeq: number;
  differsToSeq?: number;
}

/** Gathers the differences of one reading in the order of the log, and says what explains them. */
export class Differences {
  readonly #runs: Run[] = [];
  readonly #wantedAt = new Map<string | null, number>();
  readonly #foundAt = new Map<string | null, number>();
  #lastSeq = Number.NEGATIVE_INFINITY;

  get any(): boolean {
    return this.#runs.length > 0;
  }

  /** Whether the row before differs, which explains a broken link to it. */
  endJustBefore(seq: number): boolean {
    return this.#lastSeq === seq - 1;
  }

  add(difference: Difference): void {
    const { seq, lastSeq = seq, found } = difference;
    this.remember(difference);
    const run = this.#runs.at(-1);
    if (run?.lastSeq === seq - 1 && (run.found === null) === (found === null))
      run.lastSeq = lastSeq;
    else if (run && this.#runs.length >= MAX_RUNS) run.differsToSeq = lastSeq;
    else this.#runs.push({ ...difference, lastSeq });
    this.#lastSeq = lastSeq;
  }

  /** Notes where things stand, without counting a difference. */
  remember({ seq, wanted, found }: Difference): void {
    if (wanted === found || this.#wantedAt.size + this.#foundAt.size >= MAX_REMEMBERED) return;
    if (wanted && !this.#wantedAt.has(wanted)) this.#wantedAt.set(wanted, seq);
    if (found && !this.#foundAt.has(found)) this.#foundAt.set(found, seq);
  }

  /** `endSeq` is the last row that the log has. */
  findings(endSeq: number): Finding[] {
    const findings: Finding[] = [];
    for (const run of this.#runs) {
      const before = findings.at(-1);
      // Renumbering after a removal leaves the last numbers empty.
      const vacated = before?.kind === "removed" && before.differsToSeq === run.seq - 1;
      const sameCount = before && count(before) === count(run);
      if (run.found === null && vacated && sameCount && !run.differsToSeq) continue;
      const finding = this.#explain(run, endSeq);
      findings.push(run.differsToSeq ? { ...finding, differsToSeq: run.differsToSeq } : finding);
    }
    return findings;
  }

  #explain({ seq, lastSeq, wanted, found, kind }: Run, endSeq: number): Finding {
    const movedTo = this.#foundAt.get(wanted);
    const movedFrom = this.#wantedAt.get(found);
    const all = (named: FindingKind): Finding => ({ kind: named, seq, lastSeq });
    if (found === null) return all(movedTo ? "reordered" : seq > endSeq ? "cut-off" : "removed");
    if (movedTo && movedFrom) return all("reordered");
    if (kind) return all(kind);
    if (movedFrom && movedFrom > seq)
      return { kind: "removed", seq, lastSeq: movedFrom - 1, differsToSeq: lastSeq };
    if (movedTo && movedTo > seq && movedTo <= lastSeq + 1)
      return { kind: "inserted", seq, lastSeq: movedTo - 1, differsToSeq: lastSeq };
    return all("changed");
  }
}

function count({ seq, lastSeq }: Pick<Finding, "seq" | "lastSeq">): number {
  return (lastSeq ?? 0) - (seq ?? 0) + 1;
}

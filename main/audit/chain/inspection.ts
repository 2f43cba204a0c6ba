import type { Finding } from "../../contract/audit-proof.ts";
import type { Store } from "../../store/open.ts";
import { Differences } from "./differences.ts";
import { type Evidence, faultsOf } from "./evidence.ts";
import { edgeSeq, follows, hashHolds, type Row, readPage } from "./log-rows.ts";
import { firstSeqOf, type MarkedRow, Marker, markAt } from "./marks.ts";
import { CHAIN_START, type Checkpoint, type Point } from "./records.ts";
import { readSeal } from "./seal.ts";

/** One reading of the log against its evidence. The log may grow, and retention run, meanwhile. */
export class Inspection {
  /** These describe what has been read so far. */
  anchor: Point;
  rows = 0;
  unsignedRows = 0;
  readonly differences: Differences = new Differences();
  readonly #store: Store;
  readonly #evidence: Evidence;
  readonly #marker: Marker;
  readonly #endSeq: number;
  #previous: Point;
  #readSeq: number;
  #wasSigned = false;

  /** Rows after `endSeq` count as not yet written. */
  constructor(store: Store, evidence: Evidence, endSeq: number = Number.MAX_SAFE_INTEGER) {
    this.#store = store;
    this.#evidence = evidence;
    this.#marker = new Marker(store.keys.audit);
    this.#endSeq = endSeq;
    this.anchor = evidence.state?.anchor ?? CHAIN_START;
    this.#previous = this.anchor;
    this.#readSeq = this.anchor.seq;
  }

  /** Yields each page once it has been judged, with the marks that its rows have now. */
  async *pages(): AsyncGenerator<MarkedRow[], void> {
    const { file, seal } = this.#evidence;
    await this.#checkStart();
    for await (const checkpoint of file.checkpoints()) yield* this.#read(checkpoint, checkpoint);
    if (seal && seal.head.seq > this.#readSeq) yield* this.#read(seal.head, null);
    const [signedRows, lastSeq] = [this.rows, await edgeSeq(this.#store.db, "max")];
    yield* this.#read({ seq: Math.min(lastSeq ?? 0, this.#endSeq) }, null);
    this.unsignedRows = this.rows - signedRows;
    // The first signing may have come during this reading.
    if (this.#wasSigned && !this.#evidence.state)
      this.#wasSigned = typeof (await this.#seal()) === "string";
  }

  findings(): Finding[] {
    const faults = faultsOf(this.#evidence, this.#wasSigned);
    return [...this.differences.findings(this.#previous.seq), ...faults];
  }

  #seal(): ReturnType<typeof readSeal> {
    return readSeal(this.#store);
  }

  async #checkStart(): Promise<void> {
    const seq = await edgeSeq(this.#store.db, "min");
    if (seq === null || seq > this.anchor.seq) return;
    const lastSeq = (await readPage(this.#store.db, seq - 1, this.anchor.seq)).at(-1)?.seq ?? seq;
    this.differences.add({ seq, lastSeq, wanted: null, found: "", kind: "inserted" });
  }

  /** Up to `end`, against the marks of `checkpoint`, or without one against the hashes alone. */
  async *#read(
    end: { readonly seq: number; readonly hash?: string },
    checkpoint: Checkpoint | null,
  ): AsyncGenerator<MarkedRow[], void> {
    const firstSeq = this.#readSeq + 1;
    while (this.#readSeq < end.seq) {
      const rows = await readPage(this.#store.db, this.#readSeq, Math.min(end.seq, this.#endSeq));
      if (rows[0]?.seq !== this.#readSeq + 1 && (await this.#followRetention())) continue;
      if (rows.length === 0) this.#skipTo(end.seq, checkpoint);
      else yield rows.map((row) => this.#judge(row, checkpoint));
    }
    const rewritten =
      end.hash && this.#previous.seq === end.seq && this.#previous.hash !== end.hash;
    if (!rewritten || this.differences.any) return;
    const kind = firstSeq < end.seq ? "rewritten" : "changed";
    const seq = Math.min(firstSeq, end.seq);
    this.differences.add({ seq, lastSeq: end.seq, wanted: null, found: "", kind });
  }

  async #followRetention(): Promise<boolean> {
    const seal = await this.#seal();
    if (typeof seal === "string" || seal.anchor.seq <= this.#readSeq) return false;
    if (seal.epoch < (this.#evidence.state?.epoch ?? 0)) return false;
    this.anchor = this.#previous = seal.anchor;
    this.#readSeq = seal.anchor.seq;
    return true;
  }

  /** There are no more rows up to `lastSeq`. */
  #skipTo(lastSeq: number, checkpoint: Checkpoint | null): void {
    const seq = this.#readSeq + 1;
    this.#readSeq = lastSeq;
    if (seq > lastSeq) return;
    if (!checkpoint) {
      this.differences.add({ seq, lastSeq, wanted: null, found: null });
      return;
    }
    for (let lost = Math.max(seq, firstSeqOf(checkpoint)); lost <= lastSeq; lost++)
      this.differences.add({ seq: lost, wanted: markAt(checkpoint, lost), found: null });
  }

  #judge(row: Row, checkpoint: Checkpoint | null): MarkedRow {
    const { seq } = row;
    this.#skipTo(seq - 1, checkpoint);
    const mark = this.#marker.of(row, this.#previous);
    if (!checkpoint) this.#judgeByHashes(row);
    else if (mark !== markAt(checkpoint, seq)) this.#judgeByMark(row, markAt(checkpoint, seq));
    else this.#judgeBySeal(row);
    this.#previous = row;
    this.#readSeq = seq;
    this.#wasSigned ||= row.event === "signing-started";
    this.rows++;
    return { row, mark };
  }

  #judgeByMark(row: Row, wanted: string | null): void {
    const { seq } = row;
    const found = this.#marker.ofContent(row);
    if (found === wanted && hashHolds(row) && this.differences.endJustBefore(seq)) return;
    this.differences.add({ seq, wanted, found, ...(wanted === null && { kind: "inserted" }) });
  }

  /** A log that was put back may have been signed on from there, by a signer that knew no better. */
  #judgeBySeal({ seq, hash }: Row): void {
    const head = this.#evidence.seal?.head;
    if (seq !== head?.seq || hash === head.hash || this.differences.any) return;
    const rows = { seq: this.anchor.seq + 1, lastSeq: seq };
    this.differences.add({ ...rows, wanted: null, found: "", kind: "rewritten" });
  }

  #judgeByHashes(row: Row): void {
    const { seq } = row;
    // A signed row may have been pushed out to here.
    if (this.differences.endJustBefore(seq))
      this.differences.remember({ seq, wanted: null, found: this.#marker.ofContent(row) });
    if (follows(row, this.#previous)) return;
    const link = { seq, wanted: this.#previous.hash, found: String(row.previous_hash) };
    if (!hashHolds(row)) this.differences.add({ ...link, kind: "changed" });
    else if (this.differences.endJustBefore(seq)) this.differences.remember(link);
    // Both rows are sound in themselves, so one of them was given a new hash.
    else if (this.rows > 0)
      this.differences.add({ ...link, seq: seq - 1, lastSeq: seq, kind: "rewritten" });
    else this.differences.add({ ...link, kind: "changed" });
  }
}

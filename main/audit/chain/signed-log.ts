import type { Store } from "../../store/open.ts";
import type { Db } from "../../store/schema.ts";
import { checkpointsOf } from "./checkpoint-store.ts";
import { CheckpointTable } from "./checkpoint-table.ts";
import { appendCheckpoint, type FileEnd } from "./checkpoint-writer.ts";
import { compact, isDueForCompaction } from "./compaction.ts";
import { faultsOf, openEvidence } from "./evidence.ts";
import { evidenceKey } from "./evidence-key.ts";
import { follows, PAGE_ROWS, readPage } from "./log-rows.ts";
import { blocksOf, Marker } from "./marks.ts";
import { type Checkpoint, type Header, pointOf, type Seal } from "./records.ts";
import { readSeal, writeSeal } from "./seal.ts";
import { readSignedLine } from "./signed-line.ts";

/** A backup copies the file before the database, so the seal asks for no line younger than this. */
const BACKUP_GAP_MS = 600_000;

export interface LogPlace {
  readonly store: Store;
  readonly dataDir: string;
  /** Ends a reading of the whole log. Nothing is lost by that. */
  readonly signal?: AbortSignal;
}

/** One epoch's evidence as its writer knows it. A method that returns false has found it otherwise. */
export class SignedLog {
  seal: Seal;
  end: FileEnd;
  readonly #place: LogPlace;
  readonly #marker: Marker;
  /** The next value of `filedSeq`, and since when the file has reached it. */
  #filed: { readonly seq: number; readonly sinceMs: number };

  constructor(place: LogPlace, seal: Seal, { head, bytes, lines }: FileEnd) {
    this.seal = seal;
    this.end = { head, bytes, lines };
    this.#place = place;
    this.#marker = new Marker(place.store.keys.audit);
    this.#filed = { seq: head.seq, sinceMs: performance.now() };
  }

  /** Null unless the file and the seal are sound, and agree. */
  static async resume(place: LogPlace): Promise<SignedLog | null> {
    const evidence = await openEvidence(place.store, place.dataDir);
    const { file, seal, state } = evidence;
    try {
      for await (const _checkpoint of file.checkpoints()) place.signal?.throwIfAborted();
    } finally {
      await file.close();
    }
    if (!seal || seal.epoch !== file.header?.epoch || seal.head.seq > file.head.seq) return null;
    return faultsOf(evidence).length > 0 ? null : new SignedLog(place, { ...seal, ...state }, file);
  }

  /**
   * On PostgreSQL, where each turn may follow another signer's. It reads only the first and the last
   * line, so that it costs the same for a log of any length. Null unless they agree with `seal`.
   */
  static async takeOver(place: LogPlace, seal: Seal): Promise<SignedLog | null> {
    const ends = await new CheckpointTable(place.store.db).ends();
    if (!ends) return null;
    const key = evidenceKey(place.store);
    const header = readSignedLine<Header>(key, "grainpass-checkpoints", ends.first);
    if (header?.epoch !== seal.epoch || header.anchor.seq > seal.anchor.seq) return null;
    const last =
      ends.last === ends.first
        ? { ...header.anchor, epoch: header.epoch }
        : readSignedLine<Checkpoint>(key, "checkpoint", ends.last);
    if (last?.epoch !== seal.epoch || last.seq < seal.head.seq) return null;
    return new SignedLog(place, seal, { head: pointOf(last), bytes: 0, lines: ends.lines });
  }

  /** Signs the rows that follow from the last checkpoint: in the file first, then in the seal. */
  async extend(): Promise<boolean> {
    const { store, dataDir, signal } = this.#place;
    if (!(await checkpointsOf(store, dataDir).reaches(this.end))) return false;
    for (;;) {
      const { head } = this.end;
      const rows = await readPage(store.db, head.seq - 1, Number.POSITIVE_INFINITY);
      const more = rows.length === PAGE_ROWS;
      if (head.seq > this.seal.anchor.seq && rows.shift()?.hash !== head.hash) return false;
      if (!rows.every((row, index) => follows(row, rows[index - 1] ?? head))) return false;
      const marked = rows.map((row) => ({ row, mark: this.#marker.ofContent(row) }));
      for (const block of blocksOf(marked))
        this.end = await appendCheckpoint(store, dataDir, this.seal.epoch, this.end, block);
      if (!more) break;
      signal?.throwIfAborted();
    }
    if (this.end.head.seq === this.seal.head.seq) return true;
    if (typeof (await readSeal(store)) === "string") return false;
    await this.reseal({});
    return true;
  }

  async compactIfDue(): Promise<boolean> {
    if (!isDueForCompaction(this.seal, this.end)) return true;
    const { store, dataDir } = this.#place;
    const end = await compact(store, dataDir, this.seal, this.end);
    this.end = end ?? this.end;
    return end !== null;
  }

  async reseal(changes: Partial<Seal>, alongside?: (tx: Db) => Promise<void>): Promise<void> {
    const { store } = this.#place;
    const { head } = this.end;
    const aged = performance.now() - this.#filed.sinceMs > BACKUP_GAP_MS;
    const lagging = aged ? this.#filed.seq : this.seal.filedSeq;
    // A backup of PostgreSQL has the table and the seal of one moment.
    const filedSeq = store.cluster ? head.seq : lagging;
    const seal = { ...this.seal, head, filedSeq, ...changes };
    if (alongside) {
      await store.db.transaction().execute(async (tx) => {
        await writeSeal({ ...store, db: tx }, seal);
        await alongside(tx);
      });
    } else await writeSeal(store, seal);
    this.seal = seal;
    if (aged) this.#filed = { seq: head.seq, sinceMs: performance.now() };
  }
}

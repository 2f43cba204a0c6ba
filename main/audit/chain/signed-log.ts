import type { Store } from "../../store/open.ts";
import type { Db } from "../../store/schema.ts";
import { appendCheckpoint, type FileEnd, reaches } from "./checkpoint-writer.ts";
import { compact, isDueForCompaction } from "./compaction.ts";
import { faultsOf, openEvidence } from "./evidence.ts";
import { follows, PAGE_ROWS, readPage } from "./log-rows.ts";
import { blocksOf, Marker } from "./marks.ts";
import type { Seal } from "./records.ts";
import { readSeal, writeSeal } from "./seal.ts";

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

  /** Signs the rows that follow from the last checkpoint: in the file first, then in the seal. */
  async extend(): Promise<boolean> {
    const { store, dataDir, signal } = this.#place;
    const { db, keys } = store;
    if (!(await reaches(dataDir, this.end))) return false;
    for (;;) {
      const { head } = this.end;
      const rows = await readPage(db, head.seq - 1, Number.POSITIVE_INFINITY);
      const more = rows.length === PAGE_ROWS;
      if (head.seq > this.seal.anchor.seq && rows.shift()?.hash !== head.hash) return false;
      if (!rows.every((row, index) => follows(row, rows[index - 1] ?? head))) return false;
      const marked = rows.map((row) => ({ row, mark: this.#marker.ofContent(row) }));
      for (const block of blocksOf(marked))
        this.end = await appendCheckpoint(dataDir, keys.audit, this.seal.epoch, this.end, block);
      if (!more) break;
      signal?.throwIfAborted();
    }
    if (this.end.head.seq === this.seal.head.seq) return true;
    if (typeof (await readSeal(db, keys.audit)) === "string") return false;
    await this.reseal({});
    return true;
  }

  async compactIfDue(): Promise<boolean> {
    if (!isDueForCompaction(this.seal, this.end)) return true;
    const { store, dataDir } = this.#place;
    const end = await compact(dataDir, store.keys.audit, this.seal, this.end);
    this.end = end ?? this.end;
    return end !== null;
  }

  async reseal(changes: Partial<Seal>, alongside?: (tx: Db) => Promise<void>): Promise<void> {
    const { db, keys } = this.#place.store;
    const { head } = this.end;
    const aged = performance.now() - this.#filed.sinceMs > BACKUP_GAP_MS;
    const filedSeq = aged ? this.#filed.seq : this.seal.filedSeq;
    const seal = { ...this.seal, head, filedSeq, ...changes };
    if (alongside) {
      await db.transaction().execute(async (tx) => {
        await writeSeal(tx, keys.audit, seal);
        await alongside(tx);
      });
    } else await writeSeal(db, keys.audit, seal);
    this.seal = seal;
    if (aged) this.#filed = { seq: head.seq, sinceMs: performance.now() };
  }
}

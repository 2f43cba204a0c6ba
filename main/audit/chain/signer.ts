import { Mutex } from "async-mutex";
import type { Break, Finding } from "../../contract/audit-proof.ts";
import { type AuditEntry, appendAudit } from "../../store/audit.ts";
import type { Store } from "../../store/open.ts";
import type { Db } from "../../store/schema.ts";
import { openBreaks } from "./breaks.ts";
import {
  appendCheckpoint,
  type FileEnd,
  reaches,
  replaceCheckpoints,
} from "./checkpoint-writer.ts";
import { compact, isDueForCompaction } from "./compaction.ts";
import { faultsOf, openEvidence } from "./evidence.ts";
import { edgeSeq, follows, PAGE_ROWS, readPage } from "./log-rows.ts";
import { blocksOf, Marker } from "./marks.ts";
import { CHAIN_START, type ChainState, type Seal, stateOf } from "./records.ts";
import { readSeal, writeSeal } from "./seal.ts";
import { keepEvidence, survey } from "./survey.ts";
import type { Watch } from "./verify.ts";

/** A backup copies the file before the database, so the seal asks for no line younger than this. */
const BACKUP_GAP_MS = 600_000;

export interface SignerOptions {
  readonly store: Store;
  readonly dataDir: string;
  readonly now: () => number;
  /** Ends a reading of the whole log. Nothing is lost by that. */
  readonly signal?: AbortSignal;
  readonly onBreak?: (findings: readonly Finding[]) => void;
}

interface Signed {
  seal: Seal;
  end: FileEnd;
  /** The next value of `filedSeq`, and since when the file has reached it. */
  filed: { readonly seq: number; readonly sinceMs: number };
}

/**
 * Keeps the checkpoints up with the log. Whoever has one must hold the data folder's lock. It signs
 * a row that does not follow from its checkpoints only together with a finding that says so.
 */
export class Signer {
  readonly #options: SignerOptions;
  readonly #marker: Marker;
  readonly #turns = new Mutex();
  #signed: Signed | null = null;
  /** Where the log ended at first. Rows that come later would make a cut look like a change. */
  #foundEndSeq: number | null;

  private constructor(options: SignerOptions, endSeq: number) {
    this.#options = options;
    this.#marker = new Marker(options.store.keys.audit);
    this.#foundEndSeq = endSeq;
  }

  /** Call it before adding a row. */
  static async open(options: SignerOptions): Promise<Signer> {
    return new Signer(options, (await edgeSeq(options.store.db, "max")) ?? 0);
  }

  get openBreaks(): Break[] {
    return openBreaks(this.#signed?.seal.breaks ?? []);
  }

  /** Signs the rows that are new. */
  async sign(): Promise<void> {
    await this.#turns.runExclusive(() => this.#catchUp());
  }

  /** Signs for the last time. From then on the file must be whole to its last line. */
  finish(): Promise<void> {
    return this.#turns.runExclusive(async () => {
      const signed = await this.#catchUp();
      await this.#reseal(signed, { filedSeq: signed.end.head.seq });
    });
  }

  compact(): Promise<void> {
    return this.#turns.runExclusive(async () => {
      const { store, dataDir } = this.#options;
      const signed = await this.#catchUp();
      if (!isDueForCompaction(signed.seal, signed.end)) return;
      const end = await compact(dataDir, store.keys.audit, signed.seal, signed.end);
      if (end) signed.end = end;
      else await this.#signAfresh();
    });
  }

  /** Reads the whole log, and records all that is wrong with it. */
  async recordBreaks(watch: Watch = {}): Promise<void> {
    await this.#turns.runExclusive(() => this.#signAfresh(watch));
  }

  /** Lets `change` alter the signed state, in one transaction with what else it does. */
  amend(
    change: (state: ChainState) => Partial<ChainState>,
    alongside: (tx: Db) => Promise<void>,
  ): Promise<void> {
    return this.#turns.runExclusive(async () => {
      const signed = await this.#catchUp();
      await this.#reseal(signed, change(signed.seal), alongside);
    });
  }

  async #catchUp(): Promise<Signed> {
    const signed = this.#signed ?? (await this.#resume()) ?? (await this.#signAfresh());
    if (!(await this.#extend(signed))) {
      const afresh = await this.#signAfresh();
      await this.#extend(afresh);
      return afresh;
    }
    this.#foundEndSeq = null;
    return signed;
  }

  /** Null unless the file and the seal are sound, and agree. */
  async #resume(): Promise<Signed | null> {
    const evidence = await openEvidence(this.#options.store, this.#options.dataDir);
    const { file, seal, state } = evidence;
    try {
      for await (const _checkpoint of file.checkpoints()) this.#options.signal?.throwIfAborted();
    } finally {
      await file.close();
    }
    if (!seal || seal.epoch !== file.header?.epoch || seal.head.seq > file.head.seq) return null;
    if (faultsOf(evidence).length > 0) return null;
    return this.#remember({ ...seal, ...state }, file);
  }

  #remember(seal: Seal, { head, bytes, lines }: FileEnd): Signed {
    const filed = { seq: head.seq, sinceMs: performance.now() };
    this.#signed = { seal, end: { head, bytes, lines }, filed };
    return this.#signed;
  }

  /** False if the log or the evidence is no longer as it was signed. */
  async #extend(signed: Signed): Promise<boolean> {
    const { store, dataDir, signal } = this.#options;
    const { db, keys } = store;
    if (!(await reaches(dataDir, signed.end))) return false;
    for (let more = true; more; ) {
      const { head } = signed.end;
      const rows = await readPage(db, head.seq - 1, Number.POSITIVE_INFINITY);
      more = rows.length === PAGE_ROWS;
      if (head.seq > signed.seal.anchor.seq && rows.shift()?.hash !== head.hash) return false;
      if (!rows.every((row, index) => follows(row, rows[index - 1] ?? head))) return false;
      for (const block of blocksOf(rows.map((row) => ({ row, mark: this.#marker.ofContent(row) }))))
        signed.end = await appendCheckpoint(
          dataDir,
          keys.audit,
          signed.seal.epoch,
          signed.end,
          block,
        );
      if (more) signal?.throwIfAborted();
    }
    if (signed.end.head.seq === signed.seal.head.seq) return true;
    if (typeof (await readSeal(db, keys.audit)) === "string") return false;
    await this.#reseal(signed, {});
    return true;
  }

  async #reseal(
    signed: Signed,
    changes: Partial<Seal>,
    alongside?: (tx: Db) => Promise<void>,
  ): Promise<void> {
    const { db, keys } = this.#options.store;
    const { head } = signed.end;
    const aged = performance.now() - signed.filed.sinceMs > BACKUP_GAP_MS;
    const filedSeq = aged ? signed.filed.seq : signed.seal.filedSeq;
    const seal = { ...signed.seal, head, filedSeq, ...changes };
    if (alongside) {
      await db.transaction().execute(async (tx) => {
        await writeSeal(tx, keys.audit, seal);
        await alongside(tx);
      });
    } else await writeSeal(db, keys.audit, seal);
    signed.seal = seal;
    if (aged) signed.filed = { seq: head.seq, sinceMs: performance.now() };
  }

  async #signAfresh(watch: Watch = {}): Promise<Signed> {
    const { store, dataDir, now, signal, onBreak } = this.#options;
    const { db, keys } = store;
    const known = this.#signed;
    const { state, found, blocks, neverSigned } = await survey(store, dataDir, {
      signal,
      ...watch,
      remembers: known ? { ...known.seal, filedSeq: known.end.head.seq } : undefined,
      endSeq: this.#foundEndSeq ?? (await edgeSeq(db, "max")) ?? 0,
      nowMs: now(),
    });
    const blank = { type: "grainpass-seal", ...stateOf(state), head: CHAIN_START } as const;
    // Otherwise a crash after the next step would leave a file without a seal, as tampering does.
    if (neverSigned && found.length === 0)
      await writeSeal(db, keys.audit, { ...blank, epoch: 0, filedSeq: null });
    const [first] = found;
    if (first) await keepEvidence(dataDir, state.epoch);
    const end = await replaceCheckpoints(dataDir, keys.audit, state, blocks);
    const signed = this.#remember({ ...blank, filedSeq: state.anchor.seq }, end);
    this.#foundEndSeq = null;
    if (first) onBreak?.(found);
    const entry: AuditEntry | undefined = first && {
      event: { type: "break-found", first, findings: found.length },
      actor: "verifier",
      atMs: now(),
    };
    await this.#reseal(signed, {}, entry && ((tx) => appendAudit(tx, entry)));
    return signed;
  }
}

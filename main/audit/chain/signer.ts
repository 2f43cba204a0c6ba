import { Mutex } from "async-mutex";
import type { Break, Finding } from "../../contract/audit-proof.ts";
import { appendAudit } from "../../store/audit.ts";
import type { Db } from "../../store/schema.ts";
import { openBreaks } from "./breaks.ts";
import { replaceCheckpoints } from "./checkpoint-writer.ts";
import { edgeSeq } from "./log-rows.ts";
import { CHAIN_START, type ChainState } from "./records.ts";
import { writeSeal } from "./seal.ts";
import { type LogPlace, SignedLog } from "./signed-log.ts";
import { keepEvidence, survey } from "./survey.ts";
import type { Watch } from "./verify.ts";

export interface SignerOptions extends LogPlace {
  readonly now: () => number;
  readonly onBreak?: (findings: readonly Finding[]) => void;
}

/**
 * Keeps the checkpoints up with the log. Whoever has one must hold the data folder's lock. It signs
 * a row that does not follow from its checkpoints only together with a finding that says so.
 */
export class Signer {
  readonly #options: SignerOptions;
  readonly #turns = new Mutex();
  #signed: SignedLog | null = null;
  /** Where the log ended at first. Rows that come later would make a cut look like a change. */
  #firstEndSeq: number | null;

  private constructor(options: SignerOptions, endSeq: number) {
    this.#options = options;
    this.#firstEndSeq = endSeq;
  }

  /** Call it before adding a row. */
  static async open(options: SignerOptions): Promise<Signer> {
    return new Signer(options, (await edgeSeq(options.store.db, "max")) ?? 0);
  }

  get openBreaks(): Break[] {
    return openBreaks(this.#signed?.seal.breaks ?? []);
  }

  /** Signs the rows that are new. */
  sign(): Promise<void> {
    return this.#caughtUp(async () => undefined);
  }

  /** Signs for the last time. From then on the file must be whole to its last line. */
  finish(): Promise<void> {
    return this.#caughtUp((signed) => signed.reseal({ filedSeq: signed.end.head.seq }));
  }

  compact(): Promise<void> {
    return this.#caughtUp(async (signed) => {
      if (!(await signed.compactIfDue())) await this.#signAfresh();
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
    return this.#caughtUp((signed) => signed.reseal(change(signed.seal), alongside));
  }

  #caughtUp(work: (signed: SignedLog) => Promise<void>): Promise<void> {
    return this.#turns.runExclusive(async () => {
      this.#signed ??= await SignedLog.resume(this.#options);
      if (!(await this.#signed?.extend())) await (await this.#signAfresh()).extend();
      this.#firstEndSeq = null;
      if (this.#signed) await work(this.#signed);
    });
  }

  /** Begins the next epoch with the log as it is, and with all that is wrong with it. */
  async #signAfresh(watch: Watch = {}): Promise<SignedLog> {
    const { store, dataDir, now, signal, onBreak } = this.#options;
    const { db, keys } = store;
    const known = this.#signed;
    const { state, found, blocks, neverSigned } = await survey(store, dataDir, {
      signal,
      ...watch,
      remembers: known ? { ...known.seal, filedSeq: known.end.head.seq } : undefined,
      endSeq: this.#firstEndSeq ?? (await edgeSeq(db, "max")) ?? 0,
      nowMs: now(),
    });
    const [first] = found;
    const seal = { type: "grainpass-seal", ...state, head: CHAIN_START, filedSeq: null } as const;
    // Otherwise a crash after the file is written would leave it without a seal, as tampering does.
    if (neverSigned) await writeSeal(db, keys.audit, { ...seal, epoch: 0 });
    if (first) await keepEvidence(dataDir, state.epoch);
    const end = await replaceCheckpoints(dataDir, keys.audit, state, blocks);
    const signed = new SignedLog(this.#options, { ...seal, filedSeq: state.anchor.seq }, end);
    [this.#signed, this.#firstEndSeq] = [signed, null];
    if (first) onBreak?.(found);
    await signed.reseal({}, async (tx) => {
      const by = { actor: "verifier", atMs: now() } as const;
      if (neverSigned) await appendAudit(tx, { event: { type: "signing-started" }, ...by });
      const event = first && ({ type: "break-found", first, findings: found.length } as const);
      if (event) await appendAudit(tx, { event, ...by });
    });
    return signed;
  }
}

import { setTimeout as sleep } from "node:timers/promises";
import { Mutex } from "async-mutex";
import type { Break, Finding } from "../../contract/audit-proof.ts";
import { appendAudit } from "../../store/audit.ts";
import type { Db } from "../../store/schema.ts";
import { openBreaks } from "./breaks.ts";
import { checkpointsOf } from "./checkpoint-store.ts";
import { replaceCheckpoints } from "./checkpoint-writer.ts";
import { forgetSignedRows } from "./due-shops.ts";
import { edgeSeq } from "./log-rows.ts";
import { CHAIN_START, type ChainState, type Seal } from "./records.ts";
import { readSeal, writeSeal } from "./seal.ts";
import { type LogPlace, SignedLog } from "./signed-log.ts";
import { trySigningLock } from "./signing-lock.ts";
import { survey } from "./survey.ts";
import type { Watch } from "./verify.ts";
import { bindingSeal } from "./witness.ts";

const LOCK_RETRY_MS = 20;

type Turn = (place: LogPlace) => Promise<unknown>;

export interface SignerOptions extends LogPlace {
  readonly now: () => number;
  readonly onBreak?: (findings: readonly Finding[]) => void;
}

/**
 * Keeps the checkpoints up with the log. It signs a row that does not follow from its checkpoints
 * only together with a finding that says so. On SQLite, whoever has one must hold the data folder's
 * lock. On PostgreSQL any number may take turns, and each must stay in one shop.
 */
export class Signer {
  readonly #options: SignerOptions;
  readonly #turns = new Mutex();
  /** On PostgreSQL, only during a turn. */
  #signed: SignedLog | null = null;
  /** On PostgreSQL, the latest seal that this signer has seen. The log must not fall behind it. */
  #witnessed: Seal | undefined;
  /** Where the log ended at first. Rows that come later would make a cut look like a change. */
  #firstEndSeq: number | null;

  private constructor(options: SignerOptions, endSeq: number | null) {
    this.#options = options;
    this.#firstEndSeq = endSeq;
  }

  /** Call it before adding a row. */
  static async open(options: SignerOptions): Promise<Signer> {
    if (options.store.cluster) return Signer.amongOthers(options);
    return new Signer(options, (await edgeSeq(options.store.db, "max")) ?? 0);
  }

  /** For PostgreSQL, where the end of the log at one signer's start says nothing later. */
  static amongOthers(options: SignerOptions): Signer {
    return new Signer(options, null);
  }

  async openBreaks(): Promise<Break[]> {
    const { store } = this.#options;
    const stored = store.cluster ? await readSeal(store) : this.#signed?.seal;
    return openBreaks((typeof stored === "string" ? this.#witnessed : stored)?.breaks ?? []);
  }

  /** Signs the rows that are new. */
  sign(): Promise<void> {
    return this.#caughtUp(async () => undefined);
  }

  /** The same, but false at once if another signer is at work on this log. */
  trySign(): Promise<boolean> {
    return this.#turnIfFree((place) => this.#catchUp(place));
  }

  /** Signs for the last time. From then on the file must be whole to its last line. */
  finish(): Promise<void> {
    return this.#caughtUp((signed) => signed.reseal({ filedSeq: signed.end.head.seq }));
  }

  compact(): Promise<void> {
    return this.#turn((place) => this.#compact(place));
  }

  tryCompact(): Promise<boolean> {
    return this.#turnIfFree((place) => this.#compact(place));
  }

  /** Reads the whole log, and records all that is wrong with it. */
  async recordBreaks(watch: Watch = {}): Promise<void> {
    await this.#turn((place) => this.#signAfresh(place, watch));
  }

  /** Lets `change` alter the signed state, in one transaction with what else it does. */
  amend(
    change: (state: ChainState) => Partial<ChainState>,
    alongside: (tx: Db) => Promise<void>,
  ): Promise<void> {
    return this.#caughtUp((signed) => signed.reseal(change(signed.seal), alongside));
  }

  #caughtUp(work: (signed: SignedLog) => Promise<void>): Promise<void> {
    return this.#turn(async (place) => work(await this.#catchUp(place)));
  }

  async #compact(place: LogPlace): Promise<void> {
    if (!(await (await this.#catchUp(place)).compactIfDue())) await this.#signAfresh(place);
  }

  async #turnIfFree(turn: Turn): Promise<boolean> {
    return !this.#turns.isLocked() && this.#turns.runExclusive(() => this.#tryTurn(turn));
  }

  #turn(turn: Turn): Promise<void> {
    return this.#turns.runExclusive(async () => {
      while (!(await this.#tryTurn(turn))) {
        this.#options.signal?.throwIfAborted();
        await sleep(LOCK_RETRY_MS);
      }
    });
  }

  #tryTurn(turn: Turn): Promise<boolean> {
    return trySigningLock(this.#options.store, async (store) => {
      const place = { ...this.#options, store };
      if (!store.cluster) return void (await turn(place));
      try {
        await this.#takeOver(place);
        await turn(place);
        await forgetSignedRows(store.db, this.#signed?.end.head.seq ?? 0);
      } finally {
        this.#witnessed = this.#signed?.seal ?? this.#witnessed;
        this.#signed = null;
      }
    });
  }

  /** Goes on from where any signer has left off, unless that is behind what this one has seen. */
  async #takeOver(place: LogPlace): Promise<void> {
    const stored = await readSeal(place.store);
    if (typeof stored === "string") return;
    this.#witnessed = await bindingSeal(place.store.db, this.#witnessed ?? stored, stored);
    if (this.#witnessed === stored) this.#signed = await SignedLog.takeOver(place, stored);
  }

  async #catchUp(place: LogPlace): Promise<SignedLog> {
    if (!place.store.cluster) this.#signed ??= await SignedLog.resume(place);
    let signed = this.#signed;
    if (!(signed && (await signed.extend()))) {
      signed = await this.#signAfresh(place);
      await signed.extend();
    }
    this.#firstEndSeq = null;
    return signed;
  }

  /** Begins the next epoch with the log as it is, and with all that is wrong with it. */
  async #signAfresh(place: LogPlace, watch: Watch = {}): Promise<SignedLog> {
    const { store, dataDir, signal } = place;
    const { now, onBreak } = this.#options;
    const known = this.#signed;
    const { state, found, blocks, neverSigned } = await survey(store, dataDir, {
      signal,
      ...watch,
      remembers: known ? { ...known.seal, filedSeq: known.end.head.seq } : this.#witnessed,
      endSeq: this.#firstEndSeq ?? (await edgeSeq(store.db, "max")) ?? 0,
      nowMs: now(),
    });
    const [first] = found;
    const seal = { type: "grainpass-seal", ...state, head: CHAIN_START, filedSeq: null } as const;
    // Otherwise a crash after the file is written would leave it without a seal, as tampering does.
    if (neverSigned) await writeSeal(store, { ...seal, epoch: 0 });
    if (first) await checkpointsOf(store, dataDir).keepAside(state.epoch);
    const end = await replaceCheckpoints(store, dataDir, state, blocks);
    const signed = new SignedLog(place, { ...seal, filedSeq: state.anchor.seq }, end);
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

import { setTimeout as sleep } from "node:timers/promises";
import { acknowledgeBreaks } from "../../audit/chain/acknowledge.ts";
import { findingsId, without } from "../../audit/chain/breaks.ts";
import { verifyAuditLog, type Watch } from "../../audit/chain/verify.ts";
import type { Acknowledgement, IntegrityState } from "../../contract/audit-proof.ts";
import type { Actor } from "../../store/events.ts";
import { signerOf } from "../chain-upkeep.ts";
import type { Terminal } from "../terminal.ts";
import {
  type CheckBoard,
  type CheckResult,
  type CheckRun,
  MemoryCheckBoard,
} from "./check-board.ts";
import { SharedCheckBoard } from "./shared-check-board.ts";

/** A short log is checked within the request. For a long one the page asks again. */
const REPLY_WITHIN_MS = 1_000;
const POLL_MS = 50;
const NOT_ACKNOWLEDGED = "The findings have changed, so nothing was acknowledged. Read them again.";
const NOT_CHECKED = "The log could not be checked. The terminal's own log has the cause.";

/** Comes before the check, and gives its problem if it had one. */
type Preparation = (watch: Watch) => Promise<string | null>;

/** The office's checks of a shop's log: one at a time, and shared by all who ask. */
export class IntegrityChecks {
  readonly #terminal: Terminal;
  readonly #board: CheckBoard;
  readonly #running = new Set<Promise<void>>();

  constructor(terminal: Terminal) {
    const { store, log } = terminal;
    this.#terminal = terminal;
    this.#board = store.cluster
      ? new SharedCheckBoard(store, store.cluster, log)
      : new MemoryCheckBoard();
  }

  async state(): Promise<IntegrityState> {
    const news = await this.#board.read();
    const recorded = await signerOf(this.#terminal).openBreaks();
    const findings = [...recorded, ...without(recorded, news.last?.report.findings ?? [])];
    return { ...news, findings, findingsId: findingsId(findings) };
  }

  async check(): Promise<IntegrityState> {
    const signer = signerOf(this.#terminal);
    const run = await this.#board.begin();
    return run ? this.#start(run, () => signer.sign().then(() => null)) : this.#awaitOthers();
  }

  /** Null while a check runs. */
  async acknowledge(seen: Acknowledgement, actor: Actor): Promise<IntegrityState | null> {
    const [signer, atMs] = [signerOf(this.#terminal), this.#terminal.now()];
    const run = await this.#board.begin();
    if (!run) return null;
    return this.#start(run, async (watch) =>
      (await acknowledgeBreaks(signer, seen, actor, atMs, watch)) ? null : NOT_ACKNOWLEDGED,
    );
  }

  async finished(): Promise<void> {
    await Promise.all(this.#running);
  }

  async #start(run: CheckRun, prepare: Preparation): Promise<IntegrityState> {
    const running: Promise<void> = this.#run(run, prepare)
      .catch((error: unknown) => this.#failed(error))
      .finally(() => this.#running.delete(running));
    this.#running.add(running);
    await Promise.race([running, sleep(REPLY_WITHIN_MS, null, { ref: false })]);
    return this.state();
  }

  async #awaitOthers(): Promise<IntegrityState> {
    const untilMs = performance.now() + REPLY_WITHIN_MS;
    while (performance.now() < untilMs && (await this.#board.read()).checking) await sleep(POLL_MS);
    return this.state();
  }

  async #run(run: CheckRun, prepare: Preparation): Promise<void> {
    const { store, dataDir, stopping: signal, now } = this.#terminal;
    const watch: Watch = { signal, onProgress: run.advance };
    let result: CheckResult = { last: null, problem: NOT_CHECKED };
    try {
      const problem = await prepare(watch);
      const report = await verifyAuditLog(store, dataDir, watch);
      result = { last: { atMs: now(), report }, problem };
    } catch (error) {
      this.#failed(error);
    }
    await run.end(result);
  }

  #failed(error: unknown): void {
    const { stopping, log } = this.#terminal;
    if (!stopping.aborted) log({ type: "task-failed", task: "checkpoint", error });
  }
}

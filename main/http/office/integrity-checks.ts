import { setTimeout as sleep } from "node:timers/promises";
import { acknowledgeBreaks } from "../../audit/chain/acknowledge.ts";
import { findingsId, without } from "../../audit/chain/breaks.ts";
import { verifyAuditLog, type Watch } from "../../audit/chain/verify.ts";
import type { Acknowledgement, IntegrityState, Progress } from "../../contract/audit-proof.ts";
import type { Actor } from "../../store/events.ts";
import { signerOf } from "../chain-upkeep.ts";
import type { Terminal } from "../terminal.ts";

/** A short log is checked within the request. For a long one the page asks again. */
const REPLY_WITHIN_MS = 1_000;

/** The office's checks of the log: one at a time, and shared by all who ask. */
export class IntegrityChecks {
  readonly #terminal: Terminal;
  #running: Promise<void> | null = null;
  #checking: Progress | null = null;
  #last: IntegrityState["last"] = null;
  #problem: string | null = null;

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
  }

  async state(): Promise<IntegrityState> {
    const recorded = await signerOf(this.#terminal).openBreaks();
    const findings = [...recorded, ...without(recorded, this.#last?.report.findings ?? [])];
    return {
      checking: this.#checking,
      last: this.#last,
      problem: this.#problem,
      findings,
      findingsId: findingsId(findings),
    };
  }

  check(): Promise<IntegrityState> {
    return this.#start(() => signerOf(this.#terminal).sign());
  }

  acknowledge(seen: Acknowledgement, actor: Actor): Promise<IntegrityState> {
    const signer = signerOf(this.#terminal);
    return this.#start(async (watch) => {
      if (await acknowledgeBreaks(signer, seen, actor, this.#terminal.now(), watch))
        this.#last = null;
      else
        this.#problem = "The findings have changed, so nothing was acknowledged. Read them again.";
    });
  }

  async finished(): Promise<void> {
    await this.#running;
  }

  async #start(first: (watch: Watch) => Promise<void>): Promise<IntegrityState> {
    this.#running ??= this.#run(first);
    await Promise.race([this.#running, sleep(REPLY_WITHIN_MS, null, { ref: false })]);
    return this.state();
  }

  async #run(first: (watch: Watch) => Promise<void>): Promise<void> {
    const { store, dataDir, stopping: signal, now, log } = this.#terminal;
    const onProgress = (progress: Progress): void => {
      this.#checking = progress;
    };
    onProgress({ done: 0, total: 0 });
    this.#problem = null;
    try {
      await first({ signal, onProgress });
      const report = await verifyAuditLog(store, dataDir, { signal, onProgress });
      this.#last = { atMs: now(), report };
    } catch (error) {
      this.#last = null;
      this.#problem = "The log could not be checked. The terminal's own log has the cause.";
      if (!signal.aborted) log({ type: "task-failed", task: "checkpoint", error });
    } finally {
      this.#checking = null;
      this.#running = null;
    }
  }
}

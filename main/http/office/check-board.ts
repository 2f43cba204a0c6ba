import type { IntegrityState, Progress } from "../../contract/audit-proof.ts";

export type CheckResult = Pick<IntegrityState, "last" | "problem">;
export type CheckNews = CheckResult & Pick<IntegrityState, "checking">;

export interface CheckRun {
  advance(progress: Progress): void;
  end(result: CheckResult): Promise<void>;
}

/** Where all who ask see how the check of the current shop's log stands. */
export interface CheckBoard {
  read(): Promise<CheckNews>;
  /** Null while a check runs. */
  begin(): Promise<CheckRun | null>;
}

export const NO_PROGRESS: Progress = { done: 0, total: 0 };

/** For a lone verifier. */
export class MemoryCheckBoard implements CheckBoard {
  #news: CheckNews = { checking: null, last: null, problem: null };

  async read(): Promise<CheckNews> {
    return this.#news;
  }

  async begin(): Promise<CheckRun | null> {
    if (this.#news.checking) return null;
    this.#news = { ...this.#news, checking: NO_PROGRESS, problem: null };
    return {
      advance: (checking) => {
        this.#news = { ...this.#news, checking };
      },
      end: async (result) => {
        this.#news = { checking: null, ...result };
      },
    };
  }
}

import type { Progress } from "../contract/audit-proof.ts";

export type Phase = "Reading" | "Copying" | "Adding" | "Checking";

export interface MoveWatch {
  /** Sentences for the operator. Those about the shop's data come before anything is written. */
  say(sentence: string): void;
  onProgress(phase: Phase, progress: Progress): void;
}

/** The result takes the rows that were done since its last call. */
export function counter(watch: MoveWatch, phase: Phase, total: number): (rows: number) => void {
  let done = 0;
  return (rows) => {
    done += rows;
    watch.onProgress(phase, { done, total });
  };
}

import type { Progress } from "../contract/audit-proof.ts";

export type Phase = "Reading" | "Copying" | "Adding" | "Checking";

export interface MoveWatch {
  /** Sentences for the operator. Those about the shop's data come before anything is written. */
  say(sentence: string): void;
  /** `share` is that of the work, where rows differ in size. */
  onProgress(phase: Phase, progress: Progress, share?: number): void;
}

interface Rows {
  readonly name: string;
  readonly rows: number;
}

/** Takes the rows of a table that were done since its last call. */
export type Advance = (table: string, rows: number) => void;

/** Roughly, in rows of any other table. */
const WEIGHTS: Record<string, number> = {
  fingerprint_data: 1_000,
  staff_fingerprints: 1_000,
  digests: 10,
};

export const weightOf = (table: string): number => WEIGHTS[table] ?? 1;

export const rowsIn = (tables: readonly Rows[]): number =>
  tables.reduce((sum, { rows }) => sum + rows, 0);

export function counter(watch: MoveWatch, phase: Phase, tables: readonly Rows[]): Advance {
  const total = rowsIn(tables);
  const allWork = tables.reduce((sum, { name, rows }) => sum + rows * weightOf(name), 0);
  let [done, work] = [0, 0];
  return (table, rows) => {
    done += rows;
    work += rows * weightOf(table);
    watch.onProgress(phase, { done, total }, work / allWork);
  };
}

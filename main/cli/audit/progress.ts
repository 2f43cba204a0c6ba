import type { Progress } from "../../contract/audit-proof.ts";

/** A file or a pipe keeps every line, so it gets fewer. */
const INTERVAL_MS = { terminal: 200, other: 2_000 } as const;
const ERASE_LINE = "\r\u001b[K";

/** On standard error. */
export interface ProgressLine {
  /** Unless it has shown one a moment ago. */
  show(verb: string, progress: Progress): void;
  /** Also whenever the verb is new, or its work is done. */
  showEach(verb: string, progress: Progress, share?: number): void;
  erase(): void;
}

export function progressLine(): ProgressLine {
  const { isTTY } = process.stderr;
  let shown = { verb: "", done: 0, atMs: performance.now() };
  function write(verb: string, { done, total }: Progress, share = done / total): void {
    shown = { verb, done, atMs: performance.now() };
    const rows = `${done.toLocaleString("en")} of ${total.toLocaleString("en")} rows`;
    const line = `${verb}: ${rows} (${total > 0 ? Math.floor(100 * share) : 100}%)`;
    process.stderr.write(isTTY ? ERASE_LINE + line : `${line}\n`);
  }
  function show(verb: string, progress: Progress, share?: number): void {
    if (performance.now() - shown.atMs >= INTERVAL_MS[isTTY ? "terminal" : "other"])
      write(verb, progress, share);
  }
  return {
    show,
    showEach(verb, progress, share): void {
      const finished = progress.done === progress.total && progress.done !== shown.done;
      (verb !== shown.verb || finished ? write : show)(verb, progress, share);
    },
    erase: () => void (isTTY && process.stderr.write(ERASE_LINE)),
  };
}

/** Shows the progress of `work` on standard error, unless it is over at once. */
export function withProgress<T>(
  verb: string,
  work: (onProgress: (progress: Progress) => void) => Promise<T>,
): Promise<T> {
  const line = progressLine();
  return work((progress) => line.show(verb, progress)).finally(line.erase);
}

import type { Progress } from "../../contract/audit-proof.ts";

/** A file or a pipe keeps every line, so it gets fewer. */
const INTERVAL_MS = { terminal: 200, other: 2_000 } as const;
const ERASE_LINE = "\r\u001b[K";

/** Shows the progress of `work` on standard error, unless it is over at once. */
export async function withProgress<T>(
  verb: string,
  work: (onProgress: (progress: Progress) => void) => Promise<T>,
): Promise<T> {
  const { isTTY } = process.stderr;
  let shownAtMs = performance.now();
  try {
    return await work(({ done, total }) => {
      if (performance.now() - shownAtMs < INTERVAL_MS[isTTY ? "terminal" : "other"]) return;
      shownAtMs = performance.now();
      const rows = `${done.toLocaleString("en")} of ${total.toLocaleString("en")} rows`;
      const line = `${verb}: ${rows} (${Math.floor((100 * done) / total)}%)`;
      process.stderr.write(isTTY ? ERASE_LINE + line : `${line}\n`);
    });
  } finally {
    if (isTTY) process.stderr.write(ERASE_LINE);
  }
}

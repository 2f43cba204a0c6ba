import type { ChainReport, Progress } from "../../contract/audit-proof.ts";
import type { Store } from "../../store/open.ts";
import { openEvidence } from "./evidence.ts";
import { Inspection } from "./inspection.ts";
import { edgeSeq } from "./log-rows.ts";
import type { MarkedRow } from "./marks.ts";
import { reportOn } from "./report.ts";

export interface Watch {
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** An inspection's pages, with progress reported after each. */
export async function* watchedPages(
  { db }: Store,
  inspection: Inspection,
  { signal, onProgress }: Watch,
): AsyncGenerator<MarkedRow[], void> {
  const total = ((await edgeSeq(db, "max")) ?? 0) - inspection.anchor.seq;
  for await (const page of inspection.pages()) {
    signal?.throwIfAborted();
    onProgress?.({ done: inspection.rows, total: Math.max(total, inspection.rows) });
    yield page;
  }
}

/**
 * Checks the whole log against `dataDir/audit/`, in short pages, and changes nothing. A verifier may
 * be running. Only `status: "broken"` is a failure; `summary` says it all in sentences.
 */
export async function verifyAuditLog(
  store: Store,
  dataDir: string,
  watch: Watch = {},
): Promise<ChainReport> {
  const evidence = await openEvidence(store, dataDir);
  try {
    const inspection = new Inspection(store, evidence);
    for await (const _page of watchedPages(store, inspection, watch));
    return reportOn(inspection, evidence);
  } finally {
    await evidence.file.close();
  }
}

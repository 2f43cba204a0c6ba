import type { ExportRequest } from "../../contract/audit-export.ts";
import type { ChainReport, Progress } from "../../contract/audit-proof.ts";
import { findAccount } from "../../store/accounts.ts";
import { recordAudit } from "../../store/audit.ts";
import type { Actor } from "../../store/events.ts";
import type { Store } from "../../store/open.ts";
import type { Db } from "../../store/schema.ts";
import { readShop } from "../../store/shop.ts";
import { auditRows, countAuditRows, type DescribedRow } from "../browse/rows.ts";
import { edgeSeq } from "../chain/log-rows.ts";
import type { Watch } from "../chain/verify.ts";
import { csvChunks, dialectOf } from "./csv.ts";
import { jsonlChunks, LogChanged } from "./jsonl.ts";
import { shopClock } from "./shop-clock.ts";
import { xlsxChunks } from "./xlsx.ts";

/** Comes before the first row is read, so that no export goes unlogged, however it ends. */
export async function logExport(
  db: Db,
  { format, filter: { account, ...filter } }: ExportRequest,
  actor: Actor,
  atMs: number,
): Promise<void> {
  const accountId = account === undefined ? null : ((await findAccount(db, account))?.id ?? null);
  const oneAccount = account !== undefined;
  const event = { type: "audit-exported", format, filter, oneAccount } as const;
  await recordAudit(db, { event, actor, atMs, accountId });
}

/** One export. Its fields describe what `chunks` has yielded so far. */
export class AuditExport {
  rows = 0;
  progress: Progress = { done: 0, total: 0 };
  /** Only JSON Lines checks the log. */
  report: ChainReport | null = null;
  readonly #store: Store;
  readonly #dataDir: string;
  readonly #request: ExportRequest;

  constructor(store: Store, dataDir: string, request: ExportRequest) {
    this.#store = store;
    this.#dataDir = dataDir;
    this.#request = request;
  }

  async *chunks(nowMs: number, watch: Watch): AsyncGenerator<string | Buffer> {
    const { db } = this.#store;
    const { format, filter, separator } = this.#request;
    const { name, locale, timeZone } = await readShop(db);
    const onProgress = (progress: Progress): void => {
      this.progress = progress;
      watch.onProgress?.(progress);
    };
    if (format === "jsonl") {
      // It reads the whole log whatever the filter, so that is its progress.
      yield* jsonlChunks(this.#batches(timeZone, watch.signal), this.#store, this.#dataDir, {
        about: { shop: name, timeZone, exportedAtMs: nowMs, filter },
        signal: watch.signal,
        onProgress,
        onReport: (report) => {
          this.report = report;
        },
      });
      return;
    }
    const total = await countAuditRows(db, filter, timeZone);
    const batches = this.#batches(timeZone, watch.signal, () =>
      onProgress({ done: this.rows, total: Math.max(total, this.rows) }),
    );
    const clock = shopClock(timeZone);
    if (format === "xlsx") yield* xlsxChunks(batches, clock);
    else yield* csvChunks(batches, clock, dialectOf(locale, separator));
  }

  async *#batches(
    timeZone: string,
    signal: AbortSignal | undefined,
    onBatch?: () => void,
  ): AsyncGenerator<DescribedRow[]> {
    const { db, cluster } = this.#store;
    let firstSeq: number | undefined;
    for await (const batch of auditRows(db, this.#request.filter, timeZone)) {
      signal?.throwIfAborted();
      firstSeq ??= batch[0]?.seq;
      this.rows += batch.length;
      onBatch?.();
      yield batch;
    }
    // Rows never change, and commit in their order. So pages are as good as a snapshot, which would
    // keep a connection for as long as the reader takes, unless some verifier's retention came between.
    if (!cluster || firstSeq === undefined) return;
    if (((await edgeSeq(db, "min")) ?? Number.POSITIVE_INFINITY) > firstSeq) throw new LogChanged();
  }
}

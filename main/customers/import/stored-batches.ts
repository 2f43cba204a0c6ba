import type {
  PreviewPage,
  PreviewRow,
  RowCounts,
  RowOutcome,
} from "../../contract/customer-import.ts";
import type { Store } from "../../store/open.ts";
import type { Db, Schema } from "../../store/schema.ts";
import { seal, unseal } from "../../store/sealing.ts";
import { countOutcomes } from "./import.ts";
import { PAGE_SIZE } from "./job.ts";
import { planBatch } from "./plan.ts";

// On PostgreSQL an import's file is kept in sealed batches, each with its counts in the clear.

export interface Batch {
  /** As `planBatch` takes it. Null once it has been imported. */
  readonly source: string | null;
  /** The preview, or what was done. */
  readonly rows: readonly PreviewRow[];
}

export interface BatchSummary {
  readonly position: number;
  readonly done: boolean;
  readonly counts: RowCounts;
}

/** Each write waits for the disk. */
const BATCHES_PER_WRITE = 20;

const placeName = (id: string, position: number): string => `import ${id} batch ${position}`;

export async function batchRow(
  { keys }: Store,
  id: string,
  position: number,
  batch: Batch,
): Promise<Schema["import_batches"]> {
  return {
    import_id: id,
    position,
    done: batch.source === null,
    counts: JSON.stringify(countOutcomes(batch.rows)),
    sealed: await seal(
      keys.workspaces,
      placeName(id, position),
      Buffer.from(JSON.stringify(batch)),
    ),
  };
}

export async function storePreview(
  store: Store,
  id: string,
  sources: readonly string[],
): Promise<void> {
  for (let from = 0; from < sources.length; from += BATCHES_PER_WRITE) {
    const batches: Schema["import_batches"][] = [];
    for (const source of sources.slice(from, from + BATCHES_PER_WRITE)) {
      const rows = (await planBatch(store.db, source)).map(({ preview }) => preview);
      batches.push(await batchRow(store, id, from + batches.length, { source, rows }));
    }
    await store.db.insertInto("import_batches").values(batches).execute();
  }
}

/** Null if the import has gone. */
export async function readBatch(
  { db, keys }: Store,
  id: string,
  position: number,
): Promise<Batch | null> {
  const row = await db
    .selectFrom("import_batches")
    .select("sealed")
    .where("import_id", "=", id)
    .where("position", "=", position)
    .executeTakeFirst();
  if (!row) return null;
  const plain = await unseal(keys.workspaces, placeName(id, position), row.sealed);
  return JSON.parse(Buffer.from(plain).toString());
}

export async function summariseBatches(db: Db, id: string): Promise<BatchSummary[]> {
  const rows = await db
    .selectFrom("import_batches")
    .select(["position", "done", "counts"])
    .where("import_id", "=", id)
    .orderBy("position")
    .execute();
  return rows.map((row) => ({ ...row, counts: JSON.parse(row.counts) }));
}

export function sumCounts(batches: readonly BatchSummary[]): RowCounts {
  const sum = (outcome: RowOutcome): number =>
    batches.reduce((total, { counts }) => total + counts[outcome], 0);
  return {
    new: sum("new"),
    update: sum("update"),
    unchanged: sum("unchanged"),
    error: sum("error"),
  };
}

export function countRows(counts: RowCounts, outcome?: RowOutcome): number {
  return outcome ? counts[outcome] : counts.new + counts.update + counts.unchanged + counts.error;
}

/** It opens only the batches that have rows on the page. */
export async function readPage(
  store: Store,
  id: string,
  batches: readonly BatchSummary[],
  { outcome, page }: { readonly outcome: RowOutcome | undefined; readonly page: number },
): Promise<PreviewPage> {
  const [from, to] = [page * PAGE_SIZE, (page + 1) * PAGE_SIZE];
  const rows: PreviewRow[] = [];
  let before = 0;
  for (const { position, counts } of batches) {
    const count = countRows(counts, outcome);
    if (count > 0 && before < to && before + count > from) {
      const all = (await readBatch(store, id, position))?.rows ?? [];
      const wanted = outcome ? all.filter((row) => row.outcome === outcome) : all;
      rows.push(...wanted.slice(Math.max(0, from - before), to - before));
    }
    before += count;
  }
  return { rows, pages: Math.ceil(before / PAGE_SIZE) };
}

import { randomUUID } from "node:crypto";
import type {
  ImportState,
  PreviewPage,
  PreviewRow,
  RowOutcome,
} from "../../contract/customer-import.ts";
import type { Context } from "../../sessions/context.ts";
import type { Actor } from "../../store/events.ts";
import type { Hold, Link } from "../../store/postgres/link.ts";
import type { Db, Schema } from "../../store/schema.ts";
import { importBatch } from "./import.ts";
import { type ImportJobs, KEEP_MS } from "./jobs.ts";
import type { CustomerFile } from "./read.ts";
import {
  type BatchSummary,
  batchRow,
  countRows,
  readBatch,
  readPage,
  storePreview,
  sumCounts,
  summariseBatches,
} from "./stored-batches.ts";

type Job = Schema["customer_imports"];

const ROUTE = "/api/v1/office/customer-imports/:importId/confirm";

/**
 * Any verifier shows an import, and the one that holds its lock runs it. If that one stops or dies,
 * the next that is asked about it goes on from the batch that is due.
 */
export class SharedImportJobs implements ImportJobs {
  readonly #context: Context;
  readonly #link: Link;
  readonly #stopping: AbortSignal;
  readonly #running = new Set<Promise<void>>();

  constructor(context: Context, link: Link, stopping: AbortSignal) {
    this.#context = context;
    this.#link = link;
    this.#stopping = stopping;
  }

  async add(actor: Actor, file: CustomerFile): Promise<ImportState | null> {
    const { store, now } = this.#context;
    const { encoding, sheet, columns, rows } = file;
    const job: Job = {
      id: randomUUID(),
      actor,
      state: "preview",
      reading: JSON.stringify({ encoding, sheet, columns, rows }),
      until_ms: Math.floor(now() + KEEP_MS),
    };
    const running = await store.db.transaction().execute(async (tx) => {
      const last = tx.selectFrom("customer_imports").selectAll().where("actor", "=", actor);
      const earlier = await last.executeTakeFirst();
      if (earlier?.state === "importing") return earlier;
      await tx.deleteFrom("customer_imports").where("actor", "=", actor).execute();
      await tx.insertInto("customer_imports").values(job).execute();
      return null;
    });
    if (running) return this.#takeUp(running).then(() => null);
    // Outside the transaction, for which the tills wait. Nobody knows the id before the reply.
    await storePreview(store, job.id, file.batches);
    return this.view(actor, job.id);
  }

  async view(actor: Actor, id: string): Promise<ImportState | null> {
    const job = await this.#find(actor, id);
    if (!job) return null;
    const counts = sumCounts(await this.#shownBatches(job));
    if (job.state === "importing") await this.#takeUp(job);
    const rowsDone = job.state === "preview" ? 0 : countRows(counts);
    return { id, state: job.state, ...JSON.parse(job.reading), rowsDone, counts };
  }

  async page(
    actor: Actor,
    id: string,
    outcome: RowOutcome | undefined,
    page: number,
  ): Promise<PreviewPage | null> {
    const job = await this.#find(actor, id);
    return (
      job && readPage(this.#context.store, id, await this.#shownBatches(job), { outcome, page })
    );
  }

  async confirm(actor: Actor, id: string): Promise<ImportState | null> {
    if (await this.#find(actor, id))
      await this.#move(this.#context.store.db, id, "preview", "importing");
    return this.view(actor, id);
  }

  settled(): Promise<unknown> {
    return Promise.all(this.#running);
  }

  async #find(actor: Actor, id: string): Promise<Job | null> {
    const { store, now } = this.#context;
    const job = await store.db
      .selectFrom("customer_imports")
      .selectAll()
      .where("id", "=", id)
      .where("actor", "=", actor)
      .where("until_ms", ">", Math.floor(now()))
      .executeTakeFirst();
    return job ?? null;
  }

  /** From the confirmation on, those that are done. */
  async #shownBatches({ id, state }: Job): Promise<BatchSummary[]> {
    const batches = await summariseBatches(this.#context.store.db, id);
    return batches.filter(({ done }) => done === (state !== "preview"));
  }

  /** It also keeps the import for longer. */
  async #move(db: Db, id: string, from: Job["state"], to: Job["state"]): Promise<void> {
    await db
      .updateTable("customer_imports")
      .set({ state: to, until_ms: Math.floor(this.#context.now() + KEEP_MS) })
      .where("id", "=", id)
      .where("state", "=", from)
      .execute();
  }

  /** Unless a verifier is running it. */
  async #takeUp(job: Job): Promise<void> {
    const { store, log } = this.#context;
    const hold = this.#stopping.aborted ? null : await this.#link.tryLock(`import ${job.id}`);
    if (!hold) return;
    const failed = (error: unknown): void => log({ type: "request-failed", route: ROUTE, error });
    const running = this.#run(job, hold)
      .catch(async (error: unknown) => {
        failed(error);
        if (hold.isHeld()) await this.#move(store.db, job.id, "importing", "failed").catch(failed);
      })
      .finally(() => hold.release())
      .finally(() => this.#running.delete(running));
    this.#running.add(running);
  }

  async #run({ id, actor }: Job, hold: Hold): Promise<void> {
    const { store, now } = this.#context;
    for (const { position, done } of await summariseBatches(store.db, id)) {
      if (this.#stopping.aborted || !hold.isHeld()) return;
      const source = done ? null : (await readBatch(store, id, position))?.source;
      if (!source) continue;
      await importBatch(store.db, source, { actor, now }, (tx, rows) =>
        this.#noteDone(tx, id, position, rows),
      );
    }
    await this.#move(store.db, id, "importing", "done");
  }

  async #noteDone(
    tx: Db,
    id: string,
    position: number,
    rows: readonly PreviewRow[],
  ): Promise<void> {
    await this.#move(tx, id, "importing", "importing");
    const { numUpdatedRows } = await tx
      .updateTable("import_batches")
      .set(await batchRow(this.#context.store, id, position, { source: null, rows }))
      .where("import_id", "=", id)
      .where("position", "=", position)
      .where("done", "=", false)
      .executeTakeFirstOrThrow();
    if (numUpdatedRows === 0n) throw new Error("Another verifier has imported this batch.");
  }
}

import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { PreviewRow, RowCounts } from "../../contract/customer-import.ts";
import { detailColumns } from "../../store/accounts.ts";
import { appendAudit } from "../../store/audit.ts";
import { cardRow } from "../../store/cards.ts";
import { lockChainWide } from "../../store/chain-lock.ts";
import type { Actor } from "../../store/events.ts";
import type { Db } from "../../store/schema.ts";
import { errorCode } from "../../store/startup-error.ts";
import { type Plan, planBatch } from "./plan.ts";
import type { CustomerFile } from "./read.ts";

/** Leaves the database to the tills between two transactions, also to those of another process. */
const PAUSE_MS = 10;
/** PostgreSQL's code. */
const UNIQUE_VIOLATION = "23505";

export function countOutcomes(rows: readonly PreviewRow[]): RowCounts {
  const counts = { new: 0, update: 0, unchanged: 0, error: 0 };
  for (const { outcome } of rows) counts[outcome]++;
  return counts;
}

/** Writes nothing. */
export async function previewImport(db: Db, { batches }: CustomerFile): Promise<PreviewRow[]> {
  const rows: PreviewRow[] = [];
  for (const batch of batches) {
    for (const { preview } of await planBatch(db, batch)) rows.push(preview);
  }
  return rows;
}

async function write(tx: Db, plans: readonly Plan[], actor: Actor, atMs: number): Promise<void> {
  const changes = plans
    .filter(({ preview }) => preview.outcome === "new" || preview.outcome === "update")
    .map(({ preview, accountId, fields, newCards }) => {
      const id = accountId ?? randomUUID();
      const cards = newCards.map((card) => cardRow(card, id, atMs));
      return { id, preview, created: accountId === null, fields, cards };
    });
  const accounts = changes
    .filter(({ created }) => created)
    .map(({ id, preview }) => ({
      id,
      name: preview.account,
      created_at_ms: atMs,
      ...detailColumns(preview),
    }));
  if (accounts.length > 0) await tx.insertInto("accounts").values(accounts).execute();
  for (const { id, preview, created, fields, cards } of changes) {
    if (!created && fields.length > 0)
      await tx.updateTable("accounts").set(detailColumns(preview)).where("id", "=", id).execute();
    if (cards.length > 0) await tx.insertInto("cards").values(cards).execute();
    const event = { type: "customer-imported", created, fields, cardsAdded: cards.length } as const;
    await appendAudit(tx, { event, actor, atMs, accountId: id });
  }
}

/**
 * One transaction, in which the batch is planned afresh, so that a change since the preview does no
 * harm. `alongside` writes in it too.
 */
export async function importBatch(
  db: Db,
  batch: string,
  { actor, now }: { readonly actor: Actor; readonly now: () => number },
  alongside?: (tx: Db, rows: readonly PreviewRow[]) => Promise<void>,
): Promise<PreviewRow[]> {
  const attempt = (): Promise<PreviewRow[]> =>
    db.transaction().execute(async (tx) => {
      await lockChainWide(tx, "imports");
      const plans = await planBatch(tx, batch);
      await write(tx, plans, actor, now());
      const rows = plans.map(({ preview }) => preview);
      await alongside?.(tx, rows);
      return rows;
    });
  // Another shop's till may take an account or a card between the plan and the write.
  const rows = await attempt().catch((error: unknown) =>
    errorCode(error) === UNIQUE_VIOLATION ? attempt() : Promise.reject(error),
  );
  await sleep(PAUSE_MS);
  return rows;
}

/** Yields what each transaction did. An import that was cut short can simply be repeated. */
export async function* runImport(
  db: Db,
  { batches }: CustomerFile,
  actor: Actor,
  now: () => number,
): AsyncGenerator<PreviewRow[]> {
  for (const batch of batches) yield await importBatch(db, batch, { actor, now });
}

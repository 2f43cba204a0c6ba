import { setImmediate as nextTurn } from "node:timers/promises";
import type { TacEntry, TacReport, TacTable } from "../contract/tac.ts";
import { type AuditEntry, appendAudit } from "./audit.ts";
import { lockChainWide } from "./chain-lock.ts";
import type { Db } from "./schema.ts";
import { readSetting, writeSetting } from "./settings.ts";

/** An import writes a new edition in short transactions, and only the last of them makes it count. */
interface Editions {
  /** The one most recently begun. Only it may still be written. */
  readonly latest: number;
  readonly current: { readonly edition: number; readonly table: TacTable } | null;
}

type By = Pick<AuditEntry, "actor" | "atMs">;

const SWEEP_ROWS = 500;

async function readEditions(db: Db): Promise<Editions> {
  return JSON.parse((await readSetting(db, "tacs")) ?? '{"latest":0,"current":null}');
}

async function holdEditions(tx: Db): Promise<Editions> {
  await lockChainWide(tx, "tacs");
  return readEditions(tx);
}

function writeEditions(tx: Db, editions: Editions): Promise<void> {
  return writeSetting(tx, "tacs", JSON.stringify(editions));
}

export async function readTacTable(db: Db): Promise<TacTable | null> {
  return (await readEditions(db)).current?.table ?? null;
}

export function findTac(db: Db, tac: string): Promise<TacEntry | "no-tac-table" | "unknown-tac"> {
  return db.transaction().execute(async (tx) => {
    await lockChainWide(tx, "tacs", "shared");
    const { current } = await readEditions(tx);
    if (!current) return "no-tac-table";
    const row = await tx
      .selectFrom("tacs")
      .select(["tac", "brand", "model", "aliases"])
      .where("edition", "=", current.edition)
      .where("tac", "=", tac)
      .executeTakeFirst();
    return row ? { ...row, aliases: JSON.parse(row.aliases) } : "unknown-tac";
  });
}

/** Deletes the replaced edition, and whatever an interrupted import left. */
async function sweepBefore(db: Db, edition: number, stopping?: AbortSignal): Promise<void> {
  const some = db
    .selectFrom("tacs")
    .select(["edition", "tac"])
    .where("edition", "<", edition)
    .limit(SWEEP_ROWS);
  while (!stopping?.aborted) {
    const { numDeletedRows } = await db
      .deleteFrom("tacs")
      .where((eb) => eb(eb.refTuple("edition", "tac"), "in", some.$asTuple("edition", "tac")))
      .executeTakeFirst();
    if (numDeletedRows < SWEEP_ROWS) return;
    await nextTurn();
  }
}

/** False, with the old table whole, if it was stopped, or another import or a removal began meanwhile. */
export async function replaceTacs(
  db: Db,
  { report, batches }: { readonly report: TacReport; readonly batches: readonly string[] },
  by: By,
  stopping?: AbortSignal,
): Promise<boolean> {
  const edition = await db.transaction().execute(async (tx) => {
    const { latest, current } = await holdEditions(tx);
    await writeEditions(tx, { latest: latest + 1, current });
    return latest + 1;
  });
  const whileLatest = (write: (tx: Db) => Promise<unknown>): Promise<boolean> =>
    db.transaction().execute(async (tx) => {
      if (stopping?.aborted || (await holdEditions(tx)).latest !== edition) return false;
      await write(tx);
      return true;
    });
  for (const batch of batches) {
    const entries: TacEntry[] = JSON.parse(batch);
    const rows = entries.map((it) => ({ ...it, edition, aliases: JSON.stringify(it.aliases) }));
    if (!(await whileLatest((tx) => tx.insertInto("tacs").values(rows).execute()))) return false;
    await nextTurn();
  }
  const { tacs, skipped, digest, credit } = report;
  const replaced = await whileLatest(async (tx) => {
    const table = { tacs, credit, importedAtMs: by.atMs };
    await writeEditions(tx, { latest: edition, current: { edition, table } });
    await appendAudit(tx, { ...by, event: { type: "tacs-imported", tacs, skipped, digest } });
  });
  if (replaced) await sweepBefore(db, edition, stopping);
  return replaced;
}

export async function removeTacs(db: Db, by: By, stopping?: AbortSignal): Promise<void> {
  const next = await db.transaction().execute(async (tx) => {
    const { latest, current } = await holdEditions(tx);
    if (!current) return null;
    await writeEditions(tx, { latest: latest + 1, current: null });
    await appendAudit(tx, { ...by, event: { type: "tacs-removed", tacs: current.table.tacs } });
    return latest + 1;
  });
  if (next !== null) await sweepBefore(db, next, stopping);
}

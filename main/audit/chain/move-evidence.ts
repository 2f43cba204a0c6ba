import type { KeyObject } from "node:crypto";
import type { Store } from "../../store/open.ts";
import type { Db } from "../../store/schema.ts";
import { readSetting, writeSetting } from "../../store/settings.ts";
import { checkpointsOf, type OpenLines } from "./checkpoint-store.ts";
import { CheckpointTable } from "./checkpoint-table.ts";
import { evidenceKey } from "./evidence-key.ts";
import { readSignedRecord, signLine } from "./signed-line.ts";

/** A line whose signature does not hold stays as it is, and so stays a finding. */
function signedOver(line: string, from: KeyObject, to: KeyObject): string {
  const record = readSignedRecord(from, line);
  return record ? signLine(to, record) : line;
}

async function* linesOf(file: OpenLines, from: KeyObject, to: KeyObject): AsyncGenerator<string> {
  let lines = 0;
  for await (const { bytes, whole } of file.lines) {
    // Half a last line is what a crash leaves.
    if (!whole) break;
    lines++;
    yield signedOver(bytes.toString(), from, to);
  }
  // An emptied file is damaged, which is not the same as none.
  if (lines === 0) yield "";
}

/**
 * Gives the current shop on PostgreSQL the checkpoints and the seal of a SQLite folder, in place of
 * its own. It reads no row, so the log verifies afterwards exactly as it did before.
 *
 * Call it inside `inShop`, after the settings were copied. Verifiers sign the rows of any shop that
 * is in `shops`, so either the shop or its rows must not show before `tx` ends. The shop must keep
 * the folder's audit key, on which the marks depend.
 */
export async function moveEvidence(source: Store, dataDir: string, tx: Db): Promise<void> {
  const [from, to] = [evidenceKey(source), evidenceKey({ db: tx, keys: source.keys })];
  const seal = await readSetting(source.db, "chain");
  if (seal === null) await tx.deleteFrom("settings").where("name", "=", "chain").execute();
  else await writeSetting(tx, "chain", signedOver(String(seal), from, to));
  await tx.deleteFrom("audit_checkpoints").execute();
  const file = await checkpointsOf(source, dataDir).open();
  if (!file) return;
  try {
    await new CheckpointTable(tx).replace(linesOf(file, from, to));
  } finally {
    await file.close();
  }
}

import { createHash } from "node:crypto";
import type { Schema } from "../../main/store/schema.ts";
import { query } from "../support/verifier.ts";

export type AuditRow = Schema["audit_events"];

export function auditRows(dataDir: string): AuditRow[] {
  return query<AuditRow>(dataDir, "select * from audit_events order by seq");
}

/** Follows docs/protocol.md, not the code that writes the chain. Null if the chain holds. */
export function firstBrokenSeq(rows: readonly AuditRow[]): number | null {
  let previous = "0".repeat(64);
  for (const row of rows) {
    const { seq, at_ms, event, actor, session_id, account_id, lane, detail } = row;
    const text = JSON.stringify([
      previous,
      seq,
      at_ms,
      event,
      actor,
      session_id,
      account_id,
      lane,
      detail,
    ]);
    if (row.previous_hash !== previous) return seq;
    previous = createHash("sha256").update(text).digest("hex");
    if (row.hash !== previous) return seq;
  }
  return null;
}

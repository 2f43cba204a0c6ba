import type { Generated } from "kysely";
import type { ExportStatus } from "../../contract/audit-export.ts";
import type { InAllShops } from "./cluster.ts";

/** A shop's check of its log: the one under way, and the last one's signed result. */
interface CheckRow {
  /** Too large to read as a number. */
  run_lock: string | null;
  done: number;
  total: number;
  result: string;
}

export interface ChainTables {
  audit_events: {
    seq: number;
    at_ms: number;
    event: string;
    actor: string;
    session_id: string | null;
    account_id: string | null;
    lane: string | null;
    detail: string;
    previous_hash: string;
    hash: string;
  };
  /** This and what follows are only on PostgreSQL. The lines are numbered from 1. */
  audit_checkpoints: { number: number; line: string };
  /** The last row of each statement that added some, until it is signed. */
  unsigned_rows: { seq: number };
  all_unsigned_rows: InAllShops<{ seq: number }>;
  audit_checks: CheckRow;
  all_audit_checks: InAllShops<CheckRow>;
  export_tickets: {
    id: string;
    actor: string;
    sealed: Buffer;
    file_name: string;
    created_at_ms: number;
    run_lock: string | null;
    state: Generated<ExportStatus["state"]>;
    done: Generated<number>;
    total: Generated<number>;
    written: Generated<number>;
    problem: string | null;
  };
}

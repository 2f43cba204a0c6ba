import type { InAllShops } from "./cluster.ts";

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
}

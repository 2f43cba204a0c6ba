import type { SessionState } from "../../contract/session.ts";

export interface AuditIndexTables {
  /** One row for each session, which triggers keep up. It holds nothing that erasure must remove. */
  session_index: {
    /** The session's first and last row in `audit_events`. */
    first_seq: number;
    last_seq: number;
    session_id: string;
    started_at_ms: number;
    ended_at_ms: number | null;
    lane: string;
    /** The actor who started it. */
    cashier: string;
    /** Like the audit rows, it keeps the id of an account that has been erased. */
    account_id: string | null;
    state: SessionState;
    retakes: number;
  };
}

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
}

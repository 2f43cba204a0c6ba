export interface CounterTables {
  idempotency_keys: {
    key_hash: string;
    request_hash: string;
    session_id: string;
    expires_at_ms: number;
  };
  bypass_codes: {
    id: string;
    account_id: string;
    code_hash: string;
    reason: string;
    /** A manager's id. */
    issued_by: string;
    issued_at_ms: number;
    expires_at_ms: number;
    revoked_at_ms: number | null;
    uses: number;
    uses_left: number;
    max_amount_minor: number | null;
    currency: string;
  };
}

import type { Kysely } from "kysely";
import type { SessionState } from "../contract/session.ts";
import type { StaffRole } from "../contract/terminal.ts";

/** The tables as the last migration leaves them. */
export interface Schema {
  settings: { name: string; value: string };
  api_keys: { id: string; name: string; token_hash: string; created_at_ms: number };
  staff: {
    id: string;
    name: string;
    role: StaffRole;
    password_hash: string;
    created_at_ms: number;
  };
  sign_ins: { token_hash: string; staff_id: string; expires_at_ms: number };
  kiosks: { id: string; lane: string; token_hash: string; created_at_ms: number };
  accounts: { id: string; name: string; pin_hash: string; created_at_ms: number };
  guesses: { subject: string; wrong: number; last_at_ms: number; next_at_ms: number | null };
  phones: { id: string; account_id: string; created_at_ms: number };
  browsers: { phone_id: string; browser_hash: string; used_at_ms: number };
  fingerprints: {
    id: string;
    phone_id: string;
    width: number;
    height: number;
    created_at_ms: number;
    used_at_ms: number;
  };
  fingerprint_data: { fingerprint_id: string; revision: number; sealed: Buffer };
  lookalikes: { fingerprint_id: string; lookalike_id: string };
  sessions: {
    id: string;
    token_hash: string;
    account_id: string | null;
    lane: string;
    state: SessionState;
    ended_at_ms: number | null;
    /** The state machine's record, as JSON. */
    record: string;
  };
  challenges: { payload_hash: string; session_id: string };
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

/** The database, or a transaction on it. */
export type Db = Kysely<Schema>;

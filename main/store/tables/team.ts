import type { Generated } from "kysely";
import type { StaffRole } from "../../contract/terminal.ts";
import type { Actor } from "../events.ts";

/** Who and what may use the staff listener. Staff and keys stay for good, as the audit log names them. */
export interface TeamTables {
  api_keys: {
    id: string;
    name: string;
    token_hash: string;
    created_at_ms: number;
    revoked_at_ms: number | null;
  };
  staff: {
    id: string;
    name: string;
    role: StaffRole;
    password_hash: string;
    created_at_ms: number;
    disabled_at_ms: number | null;
    /** Rises with every change to the row. */
    revision: Generated<number>;
  };
  sign_ins: { token_hash: string; staff_id: string; expires_at_ms: number };
  kiosks: {
    id: string;
    lane: string;
    token_hash: string;
    created_at_ms: number;
    by_code: Generated<0 | 1>;
    seen_at_ms: number | null;
    revoked_at_ms: number | null;
  };
  pairing_codes: {
    code_hash: string;
    lane: string;
    issued_by: Actor;
    expires_at_ms: number;
    wrong_guesses: number;
  };
}

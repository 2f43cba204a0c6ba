import type { StaffRole } from "../../contract/terminal.ts";

/** Who and what may use the staff listener. */
export interface TeamTables {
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
}

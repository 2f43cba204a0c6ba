import type { Generated } from "kysely";
import type { SignInTables } from "./sign-in.ts";
import type { TeamTables } from "./team.ts";

/** A table's rows in every shop. A new row is the current shop's unless it says otherwise. */
export type InAllShops<Row> = Row & { shop_id: Generated<string> };

interface WorkspaceRow {
  session_id: string;
  /** Rises in the order in which sessions start. */
  position: Generated<number>;
  lane: string;
  account: string;
  /** The session's. */
  version: number;
  due_at_ms: number;
  /** While a photo is analysed, the lock that its verifier holds. Too large to read as a number. */
  analysis_lock: string | null;
  notes: Buffer;
  evidence: Buffer | null;
}

interface LaneRow {
  lane: string;
  version: number;
  /** JSON. */
  display: string | null;
  kiosk_until_ms: number | null;
  result_until_ms: number | null;
}

/** What only PostgreSQL has. */
export interface ClusterTables {
  shops: { id: string; created_at_ms: number };
  /** `sealed_keys` is the shop's key file, if that was not the chain's. */
  moves: { shop: string; moved_at_ms: number; source_digest: string; sealed_keys: Buffer | null };
  all_settings: InAllShops<{ name: string; value: string }>;
  chain_settings: { name: string; value: string };
  shop_customers: { account_id: string };
  all_shop_customers: InAllShops<{ account_id: string }>;
  /** One row for each open session. */
  workspaces: WorkspaceRow;
  all_workspaces: InAllShops<WorkspaceRow>;
  workspace_parts: { session_id: string; id: string; piece: number; sealed: Buffer };
  lanes: LaneRow;
  all_lanes: InAllShops<LaneRow>;
  rate_limits: { key: string; points: number; expire: number | null };
  all_api_keys: InAllShops<TeamTables["api_keys"]>;
  all_staff_phones: InAllShops<SignInTables["staff_phones"]>;
  all_photo_sign_ins: InAllShops<SignInTables["photo_sign_ins"]>;
}

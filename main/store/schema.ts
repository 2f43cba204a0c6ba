import type { Kysely } from "kysely";
import type { SessionState } from "../contract/session.ts";
import type { AuditIndexTables } from "./tables/audit-index.ts";
import type { ChainTables } from "./tables/chain.ts";
import type { ClusterTables, InAllShops } from "./tables/cluster.ts";
import type { ClusterCounterTables } from "./tables/cluster-counter.ts";
import type { CounterTables } from "./tables/counter.ts";
import type { CustomerTables } from "./tables/customers.ts";
import type { DigestTables } from "./tables/digests.ts";
import type { ImeiTables } from "./tables/imeis.ts";
import type { ProfileTables } from "./tables/profiles.ts";
import type { ScreeningTables } from "./tables/screenings.ts";
import type { SignInTables } from "./tables/sign-in.ts";
import type { TeamTables } from "./tables/team.ts";
import type { TraceTables } from "./tables/traces.ts";

/** The tables as the last migration leaves them. */
export interface Schema
  extends AuditIndexTables,
    ChainTables,
    ClusterTables,
    ClusterCounterTables,
    CounterTables,
    CustomerTables,
    DigestTables,
    ImeiTables,
    ProfileTables,
    ScreeningTables,
    SignInTables,
    TeamTables,
    TraceTables {
  settings: { name: string; value: string };
  guesses: { subject: string; wrong: number; last_at_ms: number; next_at_ms: number | null };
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
  all_sessions: InAllShops<Schema["sessions"]>;
  challenges: { payload_hash: string; session_id: string };
}

/** The database, or a transaction on it. */
export type Db = Kysely<Schema>;

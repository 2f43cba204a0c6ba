import type { Migration } from "../../migrations/migration.ts";
import { SHOP_ID, TEXT, uncompressed } from "../columns.ts";

export const LIVE_STATE: Migration = {
  name: "what a lone verifier keeps in memory",
  statements: [
    `create table workspaces (
      ${SHOP_ID}, session_id ${TEXT} primary key references sessions on delete cascade,
      position bigint generated always as identity, lane ${TEXT} not null, account ${TEXT} not null,
      version integer not null, due_at_ms bigint not null, analysis_lock bigint,
      notes bytea not null, evidence bytea)`,
    "create index workspaces_by_lane on workspaces (shop_id, lane)",
    "create index workspaces_by_account on workspaces (account)",
    `create table workspace_parts (
      session_id ${TEXT} not null references workspaces on delete cascade, id ${TEXT} not null,
      piece integer not null, sealed bytea not null, primary key (session_id, id, piece))`,
    uncompressed("workspace_parts"),
    `create table lanes (
      ${SHOP_ID}, lane ${TEXT} not null, version bigint not null, display text,
      kiosk_until_ms bigint, result_until_ms bigint, primary key (shop_id, lane))`,
    // In the form that rate-limiter-flexible expects.
    "create table rate_limits (key varchar(255) primary key, points integer not null, expire bigint)",
  ],
};

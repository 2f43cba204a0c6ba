import type { Migration } from "./migration.ts";

export const TEAM: Migration = {
  name: "staff, keys and kiosks",
  statements: [
    "alter table staff add column disabled_at_ms bigint",
    "alter table staff add column revision integer not null default 0",
    "alter table api_keys add column revoked_at_ms bigint",
    "alter table kiosks add column by_code integer not null default 0",
    "alter table kiosks add column seen_at_ms bigint",
    "alter table kiosks add column revoked_at_ms bigint",
    `create table pairing_codes (
      code_hash text primary key, lane text not null unique, issued_by text not null,
      expires_at_ms bigint not null, wrong_guesses integer not null)`,
  ],
};

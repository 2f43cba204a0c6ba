import type { Migration } from "./migration.ts";

export const COUNTER: Migration = {
  name: "idempotency keys and bypass codes",
  statements: [
    `create table idempotency_keys (
      key_hash text primary key, request_hash text not null,
      session_id text not null unique references sessions (id) on delete cascade,
      expires_at_ms bigint not null)`,
    "create index idempotency_keys_by_expiry on idempotency_keys (expires_at_ms)",
    `create table bypass_codes (
      id text primary key,
      account_id text not null references accounts (id) on delete cascade,
      code_hash text not null, reason text not null, issued_by text not null,
      issued_at_ms bigint not null, expires_at_ms bigint not null, revoked_at_ms bigint,
      uses integer not null, uses_left integer not null check (uses_left >= 0),
      max_amount_minor bigint, currency text not null,
      unique (account_id, code_hash))`,
  ],
};

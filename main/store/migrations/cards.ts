import type { Migration } from "./migration.ts";

export const CARDS: Migration = {
  name: "cards, and accounts without a PIN",
  statements: [
    // SQLite cannot drop "not null", and rebuilding the table would delete its phones by cascade.
    "alter table accounts rename column pin_hash to required_pin_hash",
    "alter table accounts add column pin_hash text",
    "update accounts set pin_hash = required_pin_hash",
    "alter table accounts drop column required_pin_hash",
    `create table cards (
      id text primary key, card_hash text not null unique,
      account_id text not null references accounts (id) on delete cascade,
      last_four text not null, created_at_ms bigint not null)`,
    "create index cards_by_account on cards (account_id)",
  ],
};

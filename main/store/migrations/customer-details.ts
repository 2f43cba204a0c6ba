import type { Migration } from "./migration.ts";

export const CUSTOMER_DETAILS: Migration = {
  name: "customers' details",
  statements: [
    "alter table accounts add column full_name text",
    "alter table accounts add column email text",
    "alter table accounts add column telephone text",
    // SQL cannot fold accents, so the first search fills this in for the accounts that exist.
    "alter table accounts add column search_text text",
    "create index accounts_by_search_text on accounts (search_text, id)",
    "create index sessions_by_account on sessions (account_id) where account_id is not null",
    // Without it, deleting a fingerprint reads every link.
    "create index lookalikes_by_lookalike on lookalikes (lookalike_id)",
  ],
};

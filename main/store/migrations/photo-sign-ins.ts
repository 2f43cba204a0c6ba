import type { Migration } from "./migration.ts";

export const PHOTO_SIGN_INS: Migration = {
  name: "sign-in by photo",
  statements: [
    `create table staff_phones (
      id text primary key, staff_id text not null unique references staff (id) on delete cascade,
      browser_hash text not null, email text, lookalike_ids text not null,
      created_at_ms bigint not null)`,
    "create index staff_phones_by_browser on staff_phones (browser_hash)",
    `create table staff_fingerprints (
      phone_id text primary key references staff_phones (id) on delete cascade,
      width integer not null, height integer not null, sealed blob not null)`,
    `create table recovery_codes (
      code_hash text primary key, staff_id text not null references staff (id) on delete cascade,
      expires_at_ms bigint)`,
    `create table photo_sign_ins (
      id text primary key, link_hash text not null unique, holder_hash text unique,
      staff_id text references staff (id) on delete cascade,
      account_id text references accounts (id) on delete cascade,
      state text not null, expires_at_ms bigint not null, record text not null)`,
    "create index photo_sign_ins_by_account on photo_sign_ins (account_id)",
    "create index photo_sign_ins_by_state on photo_sign_ins (state, expires_at_ms)",
  ],
};

import type { Migration } from "../../migrations/migration.ts";
import { SHOP_ID, TEXT, uncompressed } from "../columns.ts";

const BANDS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];
const ACCOUNT = `${TEXT} not null references accounts on delete cascade`;
const PHONE = `${TEXT} not null references phones on delete cascade`;
const FINGERPRINT = `${TEXT} not null references fingerprints on delete cascade`;

export const CUSTOMERS: Migration = {
  name: "the chain's customers",
  statements: [
    `create table accounts (
      id ${TEXT} primary key, name ${TEXT} not null unique, created_at_ms bigint not null,
      pin_hash text, full_name ${TEXT}, email ${TEXT}, telephone ${TEXT}, search_text ${TEXT})`,
    // A search reads its shop's customers. An index of all texts would tempt it to walk the chain's.
    "create index accounts_without_search_text on accounts (id) where search_text is null",
    `create table guesses (
      subject ${TEXT} primary key, wrong integer not null, last_at_ms bigint not null,
      next_at_ms bigint)`,
    `create table cards (
      id ${TEXT} primary key, card_hash ${TEXT} not null unique, account_id ${ACCOUNT},
      last_four text not null, created_at_ms bigint not null)`,
    "create index cards_by_account on cards (account_id)",
    `create table phones (
      id ${TEXT} primary key, account_id ${ACCOUNT}, created_at_ms bigint not null)`,
    "create index phones_by_account on phones (account_id)",
    `create table browsers (
      phone_id ${PHONE}, browser_hash ${TEXT} not null, used_at_ms bigint not null,
      primary key (phone_id, browser_hash))`,
    "create index browsers_by_hash on browsers (browser_hash)",
    `create table fingerprints (
      id ${TEXT} primary key, phone_id ${PHONE}, width integer not null, height integer not null,
      created_at_ms bigint not null, used_at_ms bigint not null)`,
    "create index fingerprints_by_phone on fingerprints (phone_id)",
    "create index fingerprints_by_size on fingerprints (width, height, created_at_ms)",
    `create table fingerprint_data (
      fingerprint_id ${FINGERPRINT} primary key, revision integer not null, sealed bytea not null)`,
    uncompressed("fingerprint_data"),
    `create table lookalikes (
      fingerprint_id ${FINGERPRINT}, lookalike_id ${FINGERPRINT},
      primary key (fingerprint_id, lookalike_id))`,
    "create index lookalikes_by_lookalike on lookalikes (lookalike_id)",
    `create table digests (
      fingerprint_id ${FINGERPRINT}, version integer not null, part integer not null,
      sealed bytea not null, primary key (fingerprint_id, version, part))`,
    uncompressed("digests"),
    `create table screenings (
      phone_id ${PHONE} primary key, modes text not null, findings text not null)`,
    `create table profiles (
      phone_id ${PHONE}, browser ${TEXT} not null, used_at_ms bigint not null,
      edition integer not null, long_term ${TEXT} not null, short_term ${TEXT} not null,
      ${BANDS.map((band) => `band_${band} bigint`).join(", ")},
      sealed bytea not null, primary key (phone_id, browser))`,
    "create index profiles_by_edition on profiles (edition, long_term)",
    "create index profiles_by_portrait on profiles (long_term, short_term, phone_id)",
    ...BANDS.map(
      (band) => `create index profiles_by_band_${band} on profiles (band_${band}, long_term)`,
    ),
    "create table trace_digests (digest bytea primary key, day integer not null)",
    `create table imeis (phone_id ${PHONE} primary key, imei_hash ${TEXT} not null)`,
    "create index imeis_by_hash on imeis (imei_hash)",
    `create table tacs (
      edition bigint not null, tac ${TEXT} not null, brand text not null, model text not null,
      aliases text not null, primary key (edition, tac))`,
    `create table bypass_codes (
      ${SHOP_ID}, id ${TEXT} primary key, account_id ${ACCOUNT}, code_hash ${TEXT} not null,
      reason text not null, issued_by ${TEXT} not null, issued_at_ms bigint not null,
      expires_at_ms bigint not null, revoked_at_ms bigint, uses integer not null,
      uses_left integer not null check (uses_left >= 0), max_amount_minor bigint,
      currency text not null, unique (account_id, code_hash))`,
    `create table photo_sign_ins (
      ${SHOP_ID}, id ${TEXT} primary key, link_hash ${TEXT} not null unique,
      holder_hash ${TEXT} unique, staff_id ${TEXT} references staff on delete cascade,
      account_id ${TEXT} references accounts on delete cascade, state ${TEXT} not null,
      expires_at_ms bigint not null, record text not null)`,
    "create index photo_sign_ins_by_account on photo_sign_ins (account_id)",
    "create index photo_sign_ins_by_staff on photo_sign_ins (staff_id)",
    "create index photo_sign_ins_by_state on photo_sign_ins (state, expires_at_ms)",
  ],
};

import type { Migration } from "../../migrations/migration.ts";
import { FIRST_SHOP } from "../../shop-scope.ts";
import { SHOP_ID, TEXT } from "../columns.ts";

export const SHOPS: Migration = {
  name: "shops, their settings and their staff",
  statements: [
    `create function current_shop() returns text language plpgsql stable parallel safe as $$
      declare shop text := current_setting('grainpass.shop', true);
      begin
        if coalesce(shop, '') = '' then raise 'No shop is chosen.'; end if;
        return shop;
      end $$`,
    `create table shops (id ${TEXT} primary key, created_at_ms bigint not null)`,
    `insert into shops values ('${FIRST_SHOP}', floor(extract(epoch from now()) * 1000))`,
    `create table chain_settings (name ${TEXT} primary key, value text not null)`,
    `create table settings (
      ${SHOP_ID} references shops, name ${TEXT}, value text not null, primary key (shop_id, name))`,
    `create table api_keys (
      ${SHOP_ID} references shops, id ${TEXT} primary key, name ${TEXT} not null,
      token_hash ${TEXT} not null unique, created_at_ms bigint not null, revoked_at_ms bigint)`,
    "create index api_keys_by_shop on api_keys (shop_id)",
    `create table staff (
      ${SHOP_ID} references shops, id ${TEXT} primary key, name ${TEXT} not null, role text not null,
      password_hash text not null, created_at_ms bigint not null, disabled_at_ms bigint,
      revision integer not null default 0, unique (shop_id, name))`,
    `create table sign_ins (
      ${SHOP_ID}, token_hash ${TEXT} primary key,
      staff_id ${TEXT} not null references staff on delete cascade, expires_at_ms bigint not null)`,
    "create index sign_ins_by_shop on sign_ins (shop_id)",
    `create table kiosks (
      ${SHOP_ID} references shops, id ${TEXT} primary key, lane ${TEXT} not null,
      token_hash ${TEXT} not null unique, created_at_ms bigint not null,
      by_code integer not null default 0, seen_at_ms bigint, revoked_at_ms bigint)`,
    "create index kiosks_by_shop on kiosks (shop_id)",
    `create table pairing_codes (
      ${SHOP_ID}, code_hash ${TEXT} primary key, lane ${TEXT} not null, issued_by text not null,
      expires_at_ms bigint not null, wrong_guesses integer not null, unique (shop_id, lane))`,
    `create table staff_phones (
      ${SHOP_ID}, id ${TEXT} primary key,
      staff_id ${TEXT} not null unique references staff on delete cascade,
      browser_hash ${TEXT} not null, email text, lookalike_ids text not null,
      created_at_ms bigint not null)`,
    "create index staff_phones_by_browser on staff_phones (browser_hash)",
    "create index staff_phones_by_shop on staff_phones (shop_id)",
    `create table staff_fingerprints (
      ${SHOP_ID}, phone_id ${TEXT} primary key references staff_phones on delete cascade,
      width integer not null, height integer not null, sealed bytea not null)`,
    `create table recovery_codes (
      ${SHOP_ID}, code_hash ${TEXT} primary key,
      staff_id ${TEXT} not null references staff on delete cascade, expires_at_ms bigint)`,
    "create index recovery_codes_by_staff on recovery_codes (shop_id, staff_id)",
  ],
};

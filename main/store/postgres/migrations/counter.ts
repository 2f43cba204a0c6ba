import type { Migration } from "../../migrations/migration.ts";
import { SHOP_ID, TEXT, uncompressed } from "../columns.ts";

const CARD = `card_hash ${TEXT} not null, last_four text not null`;

/** An unlogged table costs no write to the disk, and is empty after a crash of the server. */
export const COUNTER: Migration = {
  name: "readers, cards and imports under way",
  statements: [
    `create unlogged table kiosk_polls (
      ${SHOP_ID}, id ${TEXT} primary key, kiosk_id ${TEXT} not null, until_ms bigint not null)`,
    "create index kiosk_polls_by_shop on kiosk_polls (shop_id)",
    `create unlogged table reader_hosts (
      ${SHOP_ID}, id ${TEXT}, report text not null, until_ms bigint not null,
      primary key (shop_id, id))`,
    `create unlogged table lane_scans (
      ${SHOP_ID}, lane ${TEXT} not null, version bigint not null, scan text, scan_at_ms bigint,
      enrolment_card text, primary key (shop_id, lane))`,
    `create table card_handles (
      ${SHOP_ID}, handle ${TEXT} primary key, ${CARD}, until_ms bigint not null)`,
    `create table enrolment_cards (
      ${SHOP_ID}, session_id ${TEXT} references sessions on delete cascade, ${CARD},
      actor text not null, primary key (session_id, card_hash))`,
    `create table customer_imports (
      ${SHOP_ID}, id ${TEXT} primary key, actor ${TEXT} not null, state text not null,
      reading text not null, until_ms bigint not null, unique (shop_id, actor))`,
    `create table import_batches (
      import_id ${TEXT} not null references customer_imports on delete cascade,
      position integer not null, done boolean not null, counts text not null,
      sealed bytea not null, primary key (import_id, position))`,
    uncompressed("import_batches"),
  ],
};

import type { Migration } from "../../migrations/migration.ts";
import { SHOP_ID, TEXT } from "../columns.ts";

export const AUDIT_PROOF: Migration = {
  name: "the audit log's checkpoints, checks and exports",
  statements: [
    `create table audit_checkpoints (
      ${SHOP_ID}, number integer not null, line text not null, primary key (shop_id, number))`,
    `create table audit_checkpoints_before (
      ${SHOP_ID}, epoch integer not null, number integer not null, line text not null,
      primary key (shop_id, epoch, number))`,
    // Only ever added to by a till's transaction, so that it and the signer never wait for each other.
    `create table unsigned_rows (${SHOP_ID}, seq bigint not null)`,
    `create function note_unsigned_rows() returns trigger language plpgsql
      set search_path from current as $$
      begin
        insert into unsigned_rows select shop_id, max(seq) from added group by shop_id;
        return null;
      end $$`,
    `create trigger audit_events_unsigned after insert on audit_events
      referencing new table as added execute function note_unsigned_rows()`,
    `create table audit_checks (
      ${SHOP_ID} primary key, run_lock bigint, done bigint not null, total bigint not null,
      result text not null)`,
    `create table export_tickets (
      ${SHOP_ID}, id ${TEXT} not null, actor ${TEXT} not null, sealed bytea not null,
      file_name text not null, created_at_ms bigint not null, run_lock bigint,
      state text not null default 'waiting', done bigint not null default 0,
      total bigint not null default 0, written bigint not null default 0, problem text,
      primary key (shop_id, id))`,
  ],
};
